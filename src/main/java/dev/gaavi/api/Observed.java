package dev.gaavi.api;

import java.util.List;
import java.util.Optional;

/**
 * What one observation brought about.
 *
 * @param problem why some or all of the tests could not use it
 */
public record Observed(List<MonitorEvent> events, Optional<String> problem) {}
