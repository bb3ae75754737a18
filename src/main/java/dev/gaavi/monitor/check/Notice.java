package dev.gaavi.monitor.check;

import dev.gaavi.event.Warning;

/** A warning before it is addressed to an experiment and a test. */
public record Notice(Warning.Code code, String message) {}
