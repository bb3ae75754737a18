package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;

/**
 * One numeric feature's mean, spread and quantiles. Quantiles are fixed after the first 512 values.
 */
final class NumericScale implements Stateful {
  private static final int FIRST_SAMPLE = 8;
  private static final int SAMPLE = 512;
  private static final double LARGEST = 1e100;

  private final Moments moments = new Moments();
  private final double[] edges = new double[Layout.BINS - 1];
  private double[] sample = new double[0];
  private double mean;
  private double inverseDeviation;

  boolean settled() {
    return moments.count() >= 8 * SAMPLE;
  }

  float standardise(double value) {
    double z = (value - mean) * inverseDeviation;
    return Double.isNaN(z) ? 0 : (float) Numbers.clamp(z, -Features.LIMIT, Features.LIMIT);
  }

  int bin(double value) {
    if (Double.isNaN(value)) {
      return Layout.MISSING_BIN;
    }
    int below = Numbers.belowAmong15(edges, value);
    // A common value fills several bins. It takes the middle one, apart from both its neighbours.
    int through = below;
    while (through < edges.length && edges[through] == value) {
      through++;
    }
    return (below + through + 1) / 2;
  }

  Interval range(int from, int to) {
    return new Interval(
        from == 0 ? Double.NEGATIVE_INFINITY : edge(from, true),
        to == edges.length ? Double.POSITIVE_INFINITY : edge(to + 1, false));
  }

  /**
   * The last value below a bin, or the first one in it. A value on an edge can fall on either side.
   */
  private double edge(int bin, boolean within) {
    double edge = edges[bin - 1];
    boolean inside = bin(edge) >= bin;
    return inside == within ? edge : within ? Math.nextUp(edge) : Math.nextDown(edge);
  }

  void learn(double raw) {
    if (Double.isNaN(raw)) {
      return;
    }
    double value = Numbers.clamp(raw, -LARGEST, LARGEST);
    moments.add(moments.tamed(value, 1));
    rescale();
    if (moments.count() > SAMPLE) {
      return;
    }
    int count = (int) moments.count();
    if (count > sample.length) {
      sample = Arrays.copyOf(sample, Math.max(FIRST_SAMPLE, 2 * sample.length));
    }
    sample[count - 1] = value;
    if (count == sample.length) {
      sortSample();
      Arrays.setAll(edges, i -> sample[(i + 1) * count / Layout.BINS]);
      if (count == SAMPLE) {
        sample = new double[0];
      }
    }
  }

  /** The sample has doubled since it was last sorted, so the new half is sorted and merged in. */
  private void sortSample() {
    int old = sample.length == FIRST_SAMPLE ? 0 : sample.length / 2;
    double[] fresh = Arrays.copyOfRange(sample, old, sample.length);
    Arrays.sort(fresh);
    for (int left = fresh.length; left > 0; ) {
      int at = old + left - 1;
      boolean oldIsLarger = old > 0 && Double.compare(sample[old - 1], fresh[left - 1]) > 0;
      sample[at] = oldIsLarger ? sample[--old] : fresh[--left];
    }
  }

  private void rescale() {
    mean = moments.mean();
    double deviation = moments.deviation();
    inverseDeviation = deviation > 0 ? 1 / deviation : 0;
  }

  @Override
  public void sync(StateChannel channel) {
    moments.sync(channel);
    channel.sync(edges);
    sample = channel.resized(sample);
    rescale();
  }
}
