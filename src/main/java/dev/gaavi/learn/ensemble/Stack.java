package dev.gaavi.learn.ensemble;

import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;

/** For a strong signal with several parts: non-negative least squares on the experts' forecasts. */
final class Stack extends Combiner {
  private static final double RIDGE = 2;
  private static final int SWEEPS = 4;

  private final double[] gram;
  private final double[] scores;
  private long lastRefit;

  Stack(int experts) {
    super(experts);
    gram = new double[experts * experts];
    scores = new double[experts];
  }

  @Override
  void learn(double[] forecasts, double target, double weight) {
    for (int k = 0; k < scores.length; k++) {
      double weighted = weight * forecasts[k];
      scores[k] += weighted * target;
      for (int j = 0; j <= k; j++) {
        gram[k * scores.length + j] += weighted * forecasts[j];
      }
    }
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    int size = scores.length;
    for (int step = 0; step < SWEEPS * size; step++) {
      int k = step % size;
      double rest = scores[k];
      for (int j = 0; j < size; j++) {
        rest -= j == k ? 0 : coefficients[j] * gram[Math.max(k, j) * size + Math.min(k, j)];
      }
      coefficients[k] = Numbers.clamp(rest / (gram[k * size + k] + RIDGE), 0, 2);
    }
    // Experts improve, so what they did when young fades.
    double kept =
        1 - (refits.count() - lastRefit) / Numbers.clamp(refits.count() / 3.0, 64, 65_536);
    lastRefit = refits.count();
    Arrays.setAll(gram, i -> Math.abs(gram[i]) < 1e-30 ? 0 : gram[i] * kept);
    Arrays.setAll(scores, i -> Math.abs(scores[i]) < 1e-30 ? 0 : scores[i] * kept);
  }

  @Override
  public void sync(StateChannel channel) {
    refits.sync(channel);
    channel.sync(coefficients);
    channel.sync(gram);
    channel.sync(scores);
    lastRefit = channel.sync(lastRefit);
  }
}
