package dev.gaavi.stats;

/** A closed interval. */
public record Interval(double lower, double upper) {
  public boolean contains(double value) {
    return value >= lower && value <= upper;
  }
}
