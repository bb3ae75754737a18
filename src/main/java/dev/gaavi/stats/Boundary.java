package dev.gaavi.stats;

/** The Gaussian-mixture boundaries of GAAVI (Cho, Dwivedi and Kallus, section 3). */
public final class Boundary {
  /** Reported in place of a p-value too small for a double, so that it still has a logarithm. */
  public static final double SMALLEST_P = 1e-300;

  private Boundary() {}

  /** t·ℓ: what ψ must pass, where {@code sumOfSquares} is S = t·V̂. */
  public static double threshold(double sumOfSquares, double rho, double alpha) {
    double spread = sumOfSquares * rho * rho + 1;
    return Math.sqrt(2 * spread / (rho * rho) * StrictMath.log1p(Math.sqrt(spread) / (2 * alpha)));
  }

  /** ρ²ψ²/2B, or 0 when ψ is not positive. At a given S, more of it means a smaller p-value. */
  public static double exponent(double psi, double sumOfSquares, double rho) {
    return psi > 0 ? Numbers.square(rho * psi) / (2 * (sumOfSquares * rho * rho + 1)) : 0;
  }

  /** The α at which ψ stands exactly on the boundary. */
  public static double pValue(double psi, double sumOfSquares, double rho) {
    double root = Math.sqrt(sumOfSquares * rho * rho + 1);
    double p = root / (2 * StrictMath.expm1(exponent(psi, sumOfSquares, rho)));
    return Numbers.clamp(p, SMALLEST_P, 1);
  }

  /**
   * The logarithm of the one-sided mixture martingale, 2Φ(u)·exp(u²/2)/√B, or slightly less. Here u
   * is ρψ/√B, and {@code spread} is B.
   */
  public static double logOneSided(double u, double spread) {
    // Both bound Mills' ratio, the second as Birnbaum does.
    double scaled =
        u >= 0
            ? u * u / 2 + StrictMath.log(2 - StrictMath.exp(-u * u / 2))
            : StrictMath.log(Math.sqrt(8 / Math.PI) / (Math.sqrt(u * u + 4) - u));
    return scaled - StrictMath.log(spread) / 2;
  }

  /** At least {@link #logOneSided}, without a logarithm. */
  public static double logOneSidedCeiling(double u, double spread) {
    return (u > 0 ? u * u / 2 + Math.min(u, Numbers.LN_2) : 0) - Numbers.logFloor(spread) / 2;
  }

  /** The ρ that makes the bound tightest when S is near {@code time}. Needs α below 0.5. */
  public static double rhoTightestAt(double time, double alpha) {
    double term = -2 * StrictMath.log(2 * alpha);
    return Math.sqrt((term + StrictMath.log1p(term)) / time);
  }

  /** Half the width of a two-sided confidence sequence for a mean (Waudby-Smith and others). */
  public static double halfWidth(double count, double deviation, double rho, double alpha) {
    double spread = count * rho * rho + 1;
    return deviation
        / (count * rho)
        * Math.sqrt(2 * spread * StrictMath.log(Math.sqrt(spread) / alpha));
  }
}
