package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;

/**
 * The exact test: the product of 1 + w·(φ − f), which Ville's inequality bounds at every t.
 *
 * <p>Its L_t is (ln wealth − ln(1/α))/t. Since 1 + μ ≤ exp μ, that is an exact lower bound on the
 * same mean drift that GAAVI's L_t bounds, and it passes zero when the test rejects.
 */
public final class WealthStatistic implements ComparisonStatistic, WeightedSums {
  /** The largest share of the wealth that one row may cost. */
  public static final double LARGEST_LOSS = 0.75;

  private static final int STEP = 200;
  private static final double LARGE = Math.scalb(1.0, STEP);

  private final double alpha;
  private final MixtureStatistic sums;
  // The wealth is fraction·2^exponent, which neither overflows nor needs a logarithm for each row.
  private double fraction = 1;
  private long exponent;
  private double pValue = 1;

  public WealthStatistic(double alpha) {
    this.alpha = alpha;
    this.sums = new MixtureStatistic(1, alpha);
  }

  @Override
  public void add(double term, double weightedResidual) {
    sums.add(term, weightedResidual);
    fraction *= 1 + term;
    if (fraction > LARGE || fraction < 1 / LARGE) {
      int shift = Math.getExponent(fraction);
      fraction = Math.scalb(fraction, -shift);
      exponent += shift;
    }
  }

  @Override
  public void look() {
    double wealth =
        exponent == 0
            ? fraction
            : Math.scalb(fraction, (int) Numbers.clamp((double) exponent, -2000, 2000));
    pValue = Numbers.clamp(1 / wealth, Boundary.SMALLEST_P, pValue);
  }

  @Override
  public double pValue() {
    return pValue;
  }

  @Override
  public MixtureStatistic sums() {
    return sums;
  }

  @Override
  public double logValue() {
    return StrictMath.log(fraction) + exponent * StrictMath.log(2);
  }

  @Override
  public double logCeiling() {
    // ln x ≤ x − 1, for the fraction scaled into [1, 2).
    int shift = Math.getExponent(fraction);
    return (exponent + shift) * Numbers.LN_2 + Math.scalb(fraction, -shift) - 1;
  }

  @Override
  public Reading read(long t) {
    return new Reading(
        sums.psi(), sums.sumOfSquares() / t, (logValue() + StrictMath.log(alpha)) / t);
  }

  @Override
  public void sync(StateChannel channel) {
    sums.sync(channel);
    fraction = channel.sync(fraction);
    exponent = channel.sync(exponent);
    pValue = channel.sync(pValue);
  }
}
