package dev.gaavi.monitor.findings;

import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Interval;

/**
 * One condition on an observation: that an axis has a label, or a value in a range.
 *
 * @param range may be open at either end; both ends are NaN for a missing number, and for a label
 */
record Selector(int axis, Interval range, String label) {
  static final Interval NO_RANGE = new Interval(Double.NaN, Double.NaN);

  static Selector sync(Selector selector, StateChannel channel) {
    return new Selector(
        channel.sync(selector.axis),
        new Interval(
            channel.compact(selector.range.lower()), channel.compact(selector.range.upper())),
        channel.sync(selector.label));
  }
}
