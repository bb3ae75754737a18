package dev.gaavi.stats;

/** A closed interval. */
public record Interval(double lower, double upper) {
  public static final Interval EVERYTHING =
      new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** The nearest value within the interval. NaN stays NaN. */
  public double clamp(double value) {
    return Numbers.clamp(value, lower, upper);
  }

  public boolean contains(double value) {
    return value >= lower && value <= upper;
  }
}
