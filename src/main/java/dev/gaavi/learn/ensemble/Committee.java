package dev.gaavi.learn.ensemble;

import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Evidence;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;

/**
 * For a faint signal: each expert, at several scales, is weighted by the wealth that betting on it
 * would have won. None falls so far behind that it cannot catch up.
 */
final class Committee extends Combiner {
  private static final double[] SCALES = {0.4, 1, 1.6};
  private static final double LARGEST_LAG = 6;
  private static final double[] SCALE_PRIOR = {0.12, 0.7, 0.18};

  private final double[] gains;
  private final double[] costs;
  private final double[] logWealth;

  Committee(double[] priors) {
    super(priors.length);
    int experts = priors.length;
    gains = new double[experts];
    costs = new double[experts];
    logWealth = new double[experts * SCALES.length];
    Arrays.setAll(
        logWealth, i -> StrictMath.log(priors[i / SCALES.length] * SCALE_PRIOR[i % SCALES.length]));
  }

  @Override
  void learn(double[] forecasts, double target, double weight) {
    double variance = weight * Evidence.robustVariance(1, weight * target * target);
    for (int k = 0; k < gains.length; k++) {
      gains[k] += Numbers.clamp(weight * forecasts[k] * target, -2, 2);
      costs[k] += Math.min(variance * forecasts[k] * forecasts[k], 2);
    }
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    double best = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < logWealth.length; i++) {
      double scale = SCALES[i % SCALES.length];
      logWealth[i] += scale * (gains[i / SCALES.length] - scale * costs[i / SCALES.length] / 2);
      best = Math.max(best, logWealth[i]);
    }
    Arrays.fill(gains, 0);
    Arrays.fill(costs, 0);
    Arrays.fill(coefficients, 0);
    double total = 0;
    for (int i = 0; i < logWealth.length; i++) {
      logWealth[i] = Math.max(logWealth[i] - best, -LARGEST_LAG);
      double wealth = StrictMath.exp(logWealth[i]);
      coefficients[i / SCALES.length] += wealth * SCALES[i % SCALES.length];
      total += wealth;
    }
    for (int k = 0; k < coefficients.length; k++) {
      coefficients[k] /= total;
    }
  }

  @Override
  public void sync(StateChannel channel) {
    refits.sync(channel);
    channel.sync(coefficients);
    channel.sync(gains);
    channel.sync(costs);
    channel.sync(logWealth);
  }
}
