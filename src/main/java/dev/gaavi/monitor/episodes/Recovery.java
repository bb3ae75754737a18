package dev.gaavi.monitor.episodes;

import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;

/**
 * A detector turned round: it gathers evidence, from the rows of an alarm's cell alone, that less
 * than half of that departure is left. Where all of it is left, that is far rarer than a false
 * alarm.
 */
final class Recovery implements Stateful {
  private static final double THRESHOLD = 200_000;

  /**
   * Of the best weight for a return to the null's edge. The larger suits a return to well within
   * the null.
   */
  private static final double[] MULTIPLES = {1, 2};

  private final double[] values = {1, 1};
  private Alarm alarm;

  Recovery(Alarm alarm) {
    this.alarm = alarm;
  }

  Alarm alarm() {
    return alarm;
  }

  boolean covers(int[] places) {
    return places[alarm.partition()] == alarm.cell();
  }

  /** Takes a row of its cell, and says whether the departure has gone. */
  boolean add(double f, Forecast forecast, Interval allowed, Stakes stakes) {
    double edge = allowed.clamp(alarm.departure());
    double half = (alarm.departure() - edge) / 2;
    double against = f + edge + half;
    double expectedGap = Math.abs(half * forecast.expectedScale);
    double weight =
        expectedGap / (forecast.variance + expectedGap * expectedGap + Double.MIN_NORMAL);
    double largest = stakes.largest(forecast, -alarm.direction(), against);
    boolean gone = false;
    for (int k = 0; k < values.length; k++) {
      values[k] =
          Math.max(
              1,
              values[k]
                  * (1
                      - Math.min(MULTIPLES[k] * weight, largest)
                          * alarm.direction()
                          * forecast.gap(against)));
      gone |= values[k] >= THRESHOLD;
    }
    return gone;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(values);
    alarm = alarm.sync(channel);
  }
}
