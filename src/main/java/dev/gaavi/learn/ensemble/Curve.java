package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Layout;
import dev.gaavi.stats.Evidence;

/**
 * Fits one feature's effect from its table of cells, by averaging over simple shapes: for a number,
 * steps, ranges, a slope and a bend; for a category, one level that stands out, or all differing.
 */
final class Curve {
  /** Evidence beyond this χ² is tempered, which keeps the shapes' odds within a double. */
  static final double TEMPERED = 80;

  /**
   * Among many shapes, most have a χ² below this. They count in the odds, but are not worth
   * fitting.
   */
  static final double FAINT = 2.5;

  static final double FAINT_FACTOR = Evidence.of(0.7).factor();

  private final double[] weights;
  private final double[] sums;
  private final double[] fitted;
  private final double tail;
  private final double total;
  private final int occupied;
  private final double temper;
  private double odds;
  private double everywhere;

  /** Takes each cell's total weight and weighted sum, and keeps the arrays. */
  Curve(double[] weights, double[] sums, double tail) {
    this.weights = weights;
    this.sums = sums;
    this.tail = tail;
    this.fitted = new double[weights.length];
    double weight = 1e-9;
    double sum = 0;
    int used = 0;
    for (int cell = 0; cell < weights.length; cell++) {
      weight += weights[cell];
      sum += sums[cell];
      used += weights[cell] > 0 ? 1 : 0;
    }
    for (int cell = 0; cell < weights.length; cell++) {
      sums[cell] -= weights[cell] * sum / weight;
    }
    total = weight;
    occupied = used;
    temper = Math.min(1, TEMPERED / (unexplained() + 1e-9));
  }

  /** Fits, and returns the Bayes factor for any effect of this feature. */
  double fit(boolean ordered) {
    if (occupied < 2) {
      return 0;
    }
    if (ordered) {
      fitNumber();
    } else {
      fitCategory();
    }
    for (int cell = 0; cell < fitted.length; cell++) {
      fitted[cell] = (fitted[cell] + everywhere) / (odds + Double.MIN_NORMAL);
    }
    addWhatShapesMiss();
    return odds;
  }

  /** The effect in a cell, if the feature has one. */
  double effect(int cell) {
    return fitted[cell];
  }

  private void fitNumber() {
    int bins = Layout.BINS;
    for (int from = 0; from < bins; from++) {
      double weight = 0;
      double sum = 0;
      // A range that reaches the top is the same pattern as a step from the bottom.
      for (int to = from; to < bins - 1; to++) {
        weight += weights[to];
        sum += sums[to];
        addRange(from, to, weight, sum, from == 0 ? 0.35 / bins : 0.3 / (bins * bins));
      }
    }
    int missing = Layout.MISSING_BIN;
    addRange(missing, missing, weights[missing], sums[missing], 0.1);
    addPower(1, 0.35);
    addPower(2, 0.15);
  }

  private void fitCategory() {
    for (int cell = 0; cell < weights.length; cell++) {
      addRange(cell, cell, weights[cell], sums[cell], 0.5 / occupied);
    }
    Evidence evidence = Evidence.of(unexplained(new double[weights.length]) * temper, occupied - 1);
    double share = 0.5 * evidence.factor();
    double prior = total / occupied * (1 / evidence.shrinkage() - 1);
    for (int cell = 0; cell < weights.length; cell++) {
      fitted[cell] += share * sums[cell] / (weights[cell] + prior);
    }
    odds += share;
  }

  private void addRange(int from, int to, double weight, double sum, double prior) {
    double inside = weight / total;
    double information = weight * (1 - inside);
    if (information < 0.5) {
      return;
    }
    if (from > 0 && to > from && sum * sum < FAINT * information) {
      odds += prior * FAINT_FACTOR;
      return;
    }
    double size = weigh(sum, information, Noise.chiSquared(sum, information, tail), prior);
    everywhere -= size * inside;
    for (int cell = from; cell <= to; cell++) {
      fitted[cell] += size;
    }
  }

  private void addPower(int power, double prior) {
    double[] shape = new double[weights.length];
    double mean = 0;
    for (int bin = 0; bin < Layout.BINS; bin++) {
      double place = (bin + 0.5) / Layout.BINS * 2 - 1;
      shape[bin] = power == 1 ? place : place * place;
      mean += shape[bin] * weights[bin] / total;
    }
    double score = 0;
    double information = 0;
    for (int cell = 0; cell < shape.length; cell++) {
      shape[cell] -= mean;
      score += shape[cell] * sums[cell];
      information += shape[cell] * shape[cell] * weights[cell];
    }
    if (information > 0.1) {
      double size =
          weigh(score, information, Noise.chiSquared(score, information, tail / 2), prior);
      for (int cell = 0; cell < shape.length; cell++) {
        fitted[cell] += size * shape[cell];
      }
    }
  }

  /** Adds a shape's odds, and returns its coefficient times those odds. */
  private double weigh(double score, double information, double chiSquared, double prior) {
    double share = prior * Evidence.of(chiSquared * temper).factor();
    odds += share;
    return share * Evidence.of(chiSquared).shrinkage() * score / information;
  }

  /**
   * A strong effect is none of the simple shapes, so what clearly remains is added cell by cell.
   */
  private void addWhatShapesMiss() {
    double kept = 1 - (occupied + 2 * Math.sqrt(2.0 * occupied)) / (unexplained() + 1e-9);
    for (int cell = 0; kept > 0 && cell < fitted.length; cell++) {
      fitted[cell] += kept * (sums[cell] - weights[cell] * fitted[cell]) / (weights[cell] + 1);
    }
  }

  private double unexplained() {
    return unexplained(fitted);
  }

  private double unexplained(double[] effects) {
    double chiSquared = 0;
    for (int cell = 0; cell < weights.length; cell++) {
      chiSquared +=
          Noise.chiSquared(sums[cell] - weights[cell] * effects[cell], weights[cell], tail);
    }
    return chiSquared;
  }
}
