package dev.gaavi.learn.tree;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;
import java.util.Optional;

/** A leaf's histograms of its targets, from which it finds the split that removes most variance. */
final class SplitFinder implements Stateful {
  private static final int CELLS = Layout.BINS + 1;
  private static final double LEAST_SIDE = 5;

  /** The best split, and the share of its gain that the best other feature reaches. */
  record Split(int feature, int cut, double leftMean, double rightMean, double runnerUpShare) {}

  private int[] features = new int[0];
  private double[] weights = new double[0];
  private double[] sums = new double[0];

  /** Numbers split at a bin; categories split one code from the rest. */
  static boolean goesLeft(Features x, int feature, int cut) {
    return x.layout.ordered(feature) ? x.bins[feature] <= cut : x.bins[feature] % CELLS == cut;
  }

  void watch(int[] chosen) {
    features = chosen;
    weights = new double[chosen.length * CELLS];
    sums = new double[chosen.length * CELLS];
  }

  void add(Features x, double target, double weight) {
    for (int i = 0; i < features.length; i++) {
      int cell = i * CELLS + x.bins[features[i]] % CELLS;
      weights[cell] += weight;
      sums[cell] += weight * target;
    }
  }

  Optional<Split> best(Layout layout) {
    double total = Arrays.stream(weights).limit(CELLS).sum();
    double sum = Arrays.stream(sums).limit(CELLS).sum();
    double[] gains = new double[features.length + 2];
    double bestGain = 0;
    Split best = null;
    for (int i = 0; i < features.length; i++) {
      double left = 0;
      double leftSum = 0;
      for (int cut = 0; cut < CELLS; cut++) {
        boolean cumulative = layout.ordered(features[i]);
        left = (cumulative ? left : 0) + weights[i * CELLS + cut];
        leftSum = (cumulative ? leftSum : 0) + sums[i * CELLS + cut];
        double right = total - left;
        if (left >= LEAST_SIDE && right >= LEAST_SIDE) {
          double gain = left * right * Numbers.square(leftSum / left - (sum - leftSum) / right);
          gains[i] = Math.max(gains[i], gain);
          if (gain > bestGain) {
            bestGain = gain;
            best = new Split(features[i], cut, leftSum / left, (sum - leftSum) / right, 0);
          }
        }
      }
    }
    Arrays.sort(gains);
    double share = gains[gains.length - 2] / bestGain;
    return Optional.ofNullable(best)
        .map(
            found ->
                new Split(
                    found.feature(), found.cut(), found.leftMean(), found.rightMean(), share));
  }

  @Override
  public void sync(StateChannel channel) {
    int count = channel.sync(features.length);
    if (channel.restoring()) {
      watch(new int[count]);
    }
    channel.sync(features);
    channel.sync(weights);
    channel.sync(sums);
  }
}
