package dev.gaavi.monitor;

import dev.gaavi.event.Warning;

/** A warning before it is addressed to an experiment and a test. */
record Notice(Warning.Code code, String message) {}
