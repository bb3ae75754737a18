package dev.gaavi.monitor.check;

import dev.gaavi.definition.Subject;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/**
 * Notices outcomes that come sorted: a run of one value, or of rises or falls, far beyond chance.
 */
final class OrderCheck implements Stateful {
  /**
   * A run counts when this many other values were due in it. By chance that happens once in e^50.
   */
  private static final int MISSED = 50;

  private static final int VALUES = 6;

  // A few distinct outcomes, which include any that is common.
  private final double[] values = new double[VALUES];
  private final double[] counts = new double[VALUES];
  private final double[] longestRuns = new double[VALUES];
  private long rows;
  private double last;
  private long run;
  private int steps;
  private boolean warned;

  /** Takes an outcome, and returns true the one time that the order is found wrong. */
  boolean add(double outcome) {
    if (warned) {
      return false;
    }
    run = outcome == last ? run + 1 : 1;
    if (outcome != last) {
      steps = rows == 0 ? 0 : outcome > last ? Math.max(steps, 0) + 1 : Math.min(steps, 0) - 1;
    }
    last = outcome;
    rows++;
    warned = Math.abs(steps) >= MISSED;
    boolean counted = false;
    for (int i = 0; i < VALUES && (!counted || counts[i] > 0); i++) {
      if (!counted && (counts[i] == 0 || values[i] == outcome)) {
        counted = true;
        values[i] = outcome;
        counts[i]++;
        longestRuns[i] = Math.max(longestRuns[i], (double) run);
      }
      // The rate may have changed since an old run, which so counts only if it holds most of its
      // value.
      double judged =
          2 * longestRuns[i] >= counts[i]
              ? longestRuns[i]
              : values[i] == outcome ? (double) run : 0;
      warned |= judged * (rows - counts[i]) >= (double) MISSED * rows;
    }
    if (!counted && run > 1) {
      follow(outcome);
    }
    return warned;
  }

  /** A value that repeats takes the place of one that never has, such as a zero among amounts. */
  private void follow(double outcome) {
    for (int i = 0; i < VALUES; i++) {
      if (counts[i] == 1) {
        values[i] = outcome;
        counts[i] = (double) run;
        longestRuns[i] = (double) run;
        return;
      }
    }
  }

  static Notice notice(Subject subject) {
    return new Notice(
        Doubt.OUTCOME_ORDER,
        subject.outcome().field()
            + " comes in runs far too long for chance: either the rows are sorted by it, which"
            + " raises false alarms, or it was stuck for a while; keep rows in order of exposure");
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(values);
    channel.sync(counts);
    channel.sync(longestRuns);
    rows = channel.sync(rows);
    last = channel.sync(last);
    run = channel.sync(run);
    steps = channel.sync(steps);
    warned = channel.sync(warned);
  }
}
