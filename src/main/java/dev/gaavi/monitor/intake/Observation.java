package dev.gaavi.monitor.intake;

import dev.gaavi.learn.Layout;

/** What one row, or one matched block, brings to the statistic. It is overwritten for each row. */
public final class Observation {
  /** The numeric features, NaN where missing, and then the anchor if the null is a field. */
  public final double[] numbers;

  /** The categorical features' labels, and the same values as they were written. */
  public final String[] categories;

  public final String[] written;

  /** y, or the difference of a block's two means. */
  public double outcome;

  /** What divides the outcome's total, or 1. */
  public double denominator = 1;

  public boolean treated;
  public double propensity = Double.NaN;
  public boolean capped;
  public long unit;

  /** The function that τ is learned relative to: a field null's value, or 0. */
  public double anchor;

  /** A block's precision relative to a pair's, and one raw outcome from each of its arms. */
  public double precision = 1;

  public double controlSample;
  public double treatmentSample;

  /** The mean of a block's control rows. */
  public double controlOutcome;

  /** The variance and third moment of a block's difference, if its groups were alike. */
  public double blockSquare;

  public double blockCube;

  /** How many rows the subject has accepted, this one included. */
  public long position;

  Observation(Layout layout) {
    numbers = new double[layout.numeric()];
    categories = new String[layout.categorical()];
    written = new String[layout.categorical()];
  }
}
