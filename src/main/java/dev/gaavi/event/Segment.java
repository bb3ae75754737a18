package dev.gaavi.event;

import dev.gaavi.definition.Wording;
import dev.gaavi.stats.Interval;
import org.jspecify.annotations.Nullable;

/**
 * Rows where τ seems to depart from the null. It is chosen after the fact, so it carries no
 * guarantee.
 *
 * @param value the feature's value, empty when missing; null for a range
 * @param estimate τ among these rows
 * @param expected the null's f among these rows, or the overall τ for a constant null
 */
public record Segment(
    String feature,
    @Nullable String value,
    @Nullable Interval range,
    long count,
    double estimate,
    double expected) {
  public String describe() {
    return feature
        + " is "
        + (range != null
            ? Wording.number(range.lower()) + " to " + Wording.number(range.upper())
            : value == null || value.isEmpty() ? "missing" : value);
  }
}
