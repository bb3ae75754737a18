package dev.gaavi.monitor.episodes;

import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * CUSUM e-detectors, M ← max(M, 1)·(1 + w·(φ − f)): one for each cell, direction and size of
 * departure. Under the null, the sum of every M times its share grows by at most 1 a row. So an
 * alarm, which needs one of those terms to reach N, takes N rows on average. Their weights are
 * fixed, so they find a fault as fast after years as on the first day.
 */
final class DetectorBank implements Stateful {
  /** Departures in deviations of one score. Any size between is found at least 80% as fast. */
  private static final double[] SIZES = {0.025, 0.07, 0.18, 0.45};

  // A detector's numbers: M − 1, and since M last was 1: that t, its rows, and their sums of the
  // gap, the scale and f·scale.
  private static final int SINCE = 1;
  private static final int COUNT = 2;
  private static final int GAPS = 3;
  private static final int SCALES = 4;
  private static final int NULLS = 5;
  private static final int STRIDE = 6;
  private static final double[] UNSEEN = {};
  private static final double[] ZERO_OR_ONE = {0, 1};

  private final List<Partition> partitions;
  private final Interval allowed;
  private final Stakes stakes;
  private final double[] thresholds;
  // By partition and cell: the detectors for a rise, and then those for a fall.
  private final double[][][] cells;
  private final double[] factors = new double[SIZES.length];

  DetectorBank(List<Partition> partitions, Interval allowed, Stakes stakes, long falseAlarmEvery) {
    this.partitions = partitions;
    this.allowed = allowed;
    this.stakes = stakes;
    int directions = Double.isFinite(allowed.lower() + allowed.upper()) ? 2 : 1;
    thresholds =
        partitions.stream()
            .mapToDouble(
                partition ->
                    (double) falseAlarmEvery * directions * SIZES.length / partition.share())
            .toArray();
    cells =
        partitions.stream()
            .map(partition -> new double[partition.size()][])
            .toArray(double[][][]::new);
    reset();
  }

  void reset() {
    for (double[][] partition : cells) {
      Arrays.fill(partition, UNSEEN);
    }
  }

  /** Bets on a row in one direction. {@code places} holds its cell in each partition. */
  @Nullable Alarm add(long t, int direction, double f, int[] places, Forecast forecast) {
    double edge = direction > 0 ? allowed.upper() : allowed.lower();
    if (Double.isInfinite(edge)) {
      return null;
    }
    double largest = stakes.largest(forecast, direction, f + edge);
    double deviation = Math.sqrt(forecast.variance);
    double excess = direction * forecast.gap(f + edge);
    for (int k = 0; k < SIZES.length; k++) {
      factors[k] = 1 + Math.min(SIZES[k] / deviation, largest) * excess;
    }
    Alarm alarm = null;
    for (int p = 0; p < places.length; p++) {
      int crossed = places[p] < 0 ? -1 : update(p, places[p], direction, (double) t, f, forecast);
      if (crossed >= 0 && alarm == null) {
        double[] cell = cells[p][places[p]];
        double scales = cell[crossed + SCALES];
        // A relative null's scale is noisy, and can add up to nothing.
        double departure = scales > 0 ? cell[crossed + GAPS] / scales : edge;
        alarm =
            new Alarm(
                p,
                places[p],
                direction,
                (long) cell[crossed + SINCE],
                (long) cell[crossed + COUNT],
                departure,
                scales > 0 ? cell[crossed + NULLS] / scales : f,
                Math.abs(departure - edge)
                    * scales
                    / cell[crossed + COUNT]
                    / (deviation + Double.MIN_NORMAL));
      }
    }
    return alarm;
  }

  /** Returns the place of a detector that has reached its threshold, or −1. */
  private int update(
      int partition, int place, int direction, double t, double f, Forecast forecast) {
    if (cells[partition][place].length == 0) {
      cells[partition][place] = new double[2 * SIZES.length * STRIDE];
    }
    double[] cell = cells[partition][place];
    double gap = forecast.gap(f);
    double scale = forecast.scale;
    double threshold = thresholds[partition];
    int first = direction > 0 ? 0 : SIZES.length * STRIDE;
    int crossed = -1;
    for (int k = 0; k < SIZES.length; k++) {
      int at = first + k * STRIDE;
      double value = (1 + cell[at]) * factors[k];
      // A branch on these would be mispredicted half the time. Adding 0 turns −0 into 0.
      double kept = ZERO_OR_ONE[Numbers.below(1, value)];
      double fresh = ZERO_OR_ONE[1 - Numbers.below(0, cell[at])];
      cell[at] = kept * (value - 1) + 0.0;
      cell[at + SINCE] = kept * (cell[at + SINCE] + fresh * t);
      cell[at + COUNT] = kept * (cell[at + COUNT] + 1);
      cell[at + GAPS] = kept * (cell[at + GAPS] + gap) + 0.0;
      cell[at + SCALES] = kept * (cell[at + SCALES] + scale) + 0.0;
      cell[at + NULLS] = kept * (cell[at + NULLS] + f * scale) + 0.0;
      if (value > threshold) {
        crossed = at;
      }
    }
    return crossed;
  }

  /** The logarithm of the highest M over its threshold, which is positive at an alarm. */
  double logLead() {
    double highest = 0;
    for (int p = 0; p < partitions.size(); p++) {
      highest = Math.max(highest, 1 / thresholds[p]);
      for (double[] cell : cells[p]) {
        for (int at = 0; at < cell.length; at += STRIDE) {
          highest = Math.max(highest, (1 + cell[at]) / thresholds[p]);
        }
      }
    }
    return StrictMath.log(Math.min(highest, Double.MAX_VALUE));
  }

  @Override
  public void sync(StateChannel channel) {
    for (double[][] partition : cells) {
      Arrays.setAll(partition, place -> channel.resized(partition[place]));
    }
  }
}
