package dev.gaavi.stats;

/** The paper's scores and weights for one row. */
public final class Scores {
  private Scores() {}

  /** φ for a contrast. Its mean given x is τ(x) whatever the two arms' predictions are. */
  public static double doublyRobust(
      double outcome,
      boolean treated,
      double propensity,
      double controlMean,
      double treatmentMean) {
    double correction =
        treated
            ? (outcome - treatmentMean) / propensity
            : -(outcome - controlMean) / (1 - propensity);
    return treatmentMean - controlMean + correction;
  }

  /** w = sgn(w̃)·max(|w̃|, ε), with sgn(0) = +1 so that the floor always holds. */
  public static double floored(double weight, double floor) {
    return weight >= 0 ? Math.max(weight, floor) : Math.min(weight, -floor);
  }

  /**
   * Shrinks a weight until w·(φ − f) is at least {@code -largestLoss} for every φ − f between
   * {@code lowest} and {@code highest}.
   */
  public static double limited(double weight, double lowest, double highest, double largestLoss) {
    double adverse = weight > 0 ? lowest : highest;
    return weight * adverse < -largestLoss ? -largestLoss / adverse : weight;
  }
}
