package dev.gaavi.monitor;

import dev.gaavi.learn.Layout;

/** What one row, or one matched block, brings to the statistic. It is overwritten for each row. */
public final class Term {
  /** The numeric features, NaN where missing, and then the anchor if the null is a field. */
  public final double[] numbers;

  /** The categorical features' labels, and the same values as they were written. */
  public final String[] categories;

  final String[] written;

  /** y, or the difference of a block's two means. */
  public double outcome;

  public boolean treated;
  public double propensity = Double.NaN;
  boolean capped;
  long unit;

  /** The function that τ is learned relative to: a field null's value, or 0. */
  double anchor;

  /** A block's precision relative to a pair's, and one raw outcome from each of its arms. */
  double precision = 1;

  double controlSample;
  double treatmentSample;

  Term(Layout layout) {
    numbers = new double[layout.numeric()];
    categories = new String[layout.categorical()];
    written = new String[layout.categorical()];
  }
}
