package dev.gaavi.monitor.forecast;

import dev.gaavi.stats.Scores;

/**
 * The extreme scores that a row could have, each with its scale. φ − f·scale is least and greatest
 * at one of them.
 */
public final class ScoreLimits {
  private final double[] scores = new double[4];
  private final double[] scales = new double[4];
  private int size;
  // With one scale, the even places hold low scores and the odd ones high scores. Otherwise f
  // decides which is which.
  private int step;

  /** Between two scores, with one scale. */
  void between(double least, double greatest, double scale) {
    size = 0;
    step = 2;
    add(least, scale);
    add(greatest, scale);
  }

  /** For a doubly robust score, whose arm's residual lies within these limits. */
  void ofArms(
      Forecast forecast,
      double propensity,
      double treatedLow,
      double treatedHigh,
      double controlLow,
      double controlHigh,
      boolean relative) {
    double effect = forecast.treatmentMean - forecast.controlMean;
    double perTreated = 1 / propensity;
    double perControl = 1 / (1 - propensity);
    between(
        effect + treatedLow * perTreated,
        effect + treatedHigh * perTreated,
        relative ? forecast.controlMean : 1);

    add(
        effect - controlHigh * perControl,
        relative ? forecast.controlMean + controlHigh * perControl : 1);
    add(
        effect - controlLow * perControl,
        relative ? forecast.controlMean + controlLow * perControl : 1);
    step = relative ? 1 : 2;
  }

  /** For the difference of two means within these limits, scaled by the control's. */
  void ofRelativeBlock(double low, double high) {
    between(0, high - low, low);
    add(low - high, high);
    add(0, high);
    step = 1;
  }

  private void add(double score, double scale) {
    scores[size] = score;
    scales[size++] = scale;
  }

  public double least(double f) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < size; i += step) {
      least = Math.min(least, scores[i] - f * scales[i]);
    }
    return least;
  }

  public double greatest(double f) {
    double greatest = Double.NEGATIVE_INFINITY;
    for (int i = step - 1; i < size; i += step) {
      greatest = Math.max(greatest, scores[i] - f * scales[i]);
    }
    return greatest;
  }

  /**
   * Shrinks a weight until no score within these limits loses more than {@code largestLoss} against
   * f.
   */
  public double limit(double weight, double f, double largestLoss) {
    return Scores.limited(weight, least(f), greatest(f), largestLoss);
  }
}
