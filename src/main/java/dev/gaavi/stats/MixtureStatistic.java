package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;

/** GAAVI's ψ_t and V̂_t against the asymptotic boundary. */
public final class MixtureStatistic implements ComparisonStatistic {
  private final double rho;
  private final double alpha;
  private double psi;
  private double sumOfSquares;
  private double pValue = 1;
  private double exponentAtMinimum = 0.4;

  public MixtureStatistic(double rho, double alpha) {
    this.rho = rho;
    this.alpha = alpha;
  }

  /** Adds w·(φ − f) to ψ and w²·(φ − τ̂)² to S. */
  @Override
  public void add(double term, double weightedResidual) {
    psi += term;
    sumOfSquares += weightedResidual * weightedResidual;
  }

  double psi() {
    return psi;
  }

  double sumOfSquares() {
    return sumOfSquares;
  }

  @Override
  public void look() {
    // S never falls, so a new minimum needs a larger exponent; below ln 1.5 the p-value is 1.
    double exponent = Boundary.exponent(psi, sumOfSquares, rho);
    if (exponent > exponentAtMinimum && pValue > Boundary.SMALLEST_P) {
      double present = Boundary.pValue(psi, sumOfSquares, rho);
      if (present < pValue) {
        pValue = present;
        exponentAtMinimum = exponent;
      }
    }
  }

  @Override
  public double pValue() {
    return pValue;
  }

  @Override
  public Reading read(long t) {
    return new Reading(
        psi, sumOfSquares / t, (psi - Boundary.threshold(sumOfSquares, rho, alpha)) / t);
  }

  @Override
  public void sync(StateChannel channel) {
    psi = channel.sync(psi);
    sumOfSquares = channel.sync(sumOfSquares);
    pValue = channel.sync(pValue);
    exponentAtMinimum = channel.sync(exponentAtMinimum);
  }
}
