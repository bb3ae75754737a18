package dev.gaavi.stats;

import java.util.stream.IntStream;

/**
 * The Bayes factor for "this pattern is real" against "it is noise", from its χ².
 *
 * <p>The prior on the pattern's size is a mixture of normals whose variances are multiples g of the
 * estimate's own variance, so the same rule serves at ten rows and at a billion.
 *
 * @param factor the Bayes factor
 * @param shrinkage the posterior mean, if the pattern is real, as a share of the raw estimate
 */
public record Evidence(double factor, double shrinkage) {
  private static final double[] SIZES = {3, 10, 30, 200};
  private static final double[] PRIOR = {0.3, 0.4, 0.2, 0.1};
  private static final double LARGEST_EXPONENT = 300;
  private static final int STEPS_PER_UNIT = 8;
  private static final Evidence[] SINGLE =
      IntStream.range(0, 400 * STEPS_PER_UNIT)
          .mapToObj(i -> of((i + 0.5) / STEPS_PER_UNIT, 1))
          .toArray(Evidence[]::new);

  /** For a pattern with one coefficient, from a table. */
  public static Evidence of(double chiSquared) {
    return SINGLE[(int) Math.min(chiSquared * STEPS_PER_UNIT, SINGLE.length - 1)];
  }

  /** For a pattern spread over several coefficients. */
  public static Evidence of(double chiSquared, int coefficients) {
    double factor = 0;
    double shrunk = 0;
    for (int i = 0; i < SIZES.length; i++) {
      // A pattern over d coefficients shows when each carries about 1/√d of the signal.
      double size = SIZES[i] / Math.sqrt(coefficients);
      double kept = size / (1 + size);
      double exponent = (chiSquared * kept - coefficients * StrictMath.log1p(size)) / 2;
      double part =
          PRIOR[i]
              * StrictMath.exp(
                  Numbers.clamp(exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT + 10 * i));
      factor += part;
      shrunk += part * kept;
    }
    return new Evidence(factor, shrunk / factor);
  }

  /**
   * The variance to judge a sum by, from its variance under the model and its sum of squares. The
   * blend is Bernstein's: a few large values cannot pass for strong evidence.
   */
  public static double robustVariance(double modelled, double observed) {
    return (2 * modelled + observed) / 3;
  }
}
