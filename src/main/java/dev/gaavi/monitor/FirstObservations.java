package dev.gaavi.monitor;

import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import dev.gaavi.state.Stateful;

/**
 * A young subject's observations, which are saved in place of its regressors and segment tables:
 * they take a fraction of the room, and fitting them again gives the same numbers. The tests'
 * evidence is always saved as it is, so a release with other regressors keeps the guarantee.
 */
final class FirstObservations implements Stateful {
  /** Beyond these, fitting again would cost more than reading the regressors. */
  private static final int MOST = 128;

  private static final int MOST_BYTES = 1 << 20;

  private final StateWriter written = new StateWriter();
  private final Observation.Series series = new Observation.Series();
  private byte[] restored = new byte[0];
  private int count;

  /** Keeps an observation and its value of each null, or returns false when there is no room. */
  boolean add(Observation observation, double[] nulls) {
    if (count == MOST || written.size() > MOST_BYTES) {
      return false;
    }
    count++;
    series.sync(observation, written);
    syncNulls(nulls, written);
    return true;
  }

  /** After restoring: fills in each observation in turn, and calls {@code fit}. */
  void replay(Observation observation, double[] nulls, Runnable fit) {
    var reader = new StateReader(restored);
    for (int i = 0; i < count; i++) {
      series.sync(observation, reader);
      syncNulls(nulls, reader);
      fit.run();
    }
    reader.requireEnd();
    written.sync(restored, restored.length);
    restored = new byte[0];
  }

  private static void syncNulls(double[] nulls, StateChannel channel) {
    for (int i = 0; i < nulls.length; i++) {
      nulls[i] = channel.compact(nulls[i]);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    if (channel.restoring()) {
      restored = channel.resized(restored);
    } else {
      written.copyTo(channel);
    }
  }
}
