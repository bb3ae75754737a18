package dev.gaavi.stats;

import dev.gaavi.state.Stateful;

/** The running evidence against one null. */
public sealed interface Statistic extends Stateful
    permits ComparisonStatistic, ConstantStatistic, HedgedStatistic {
  /** Lowers the anytime p-value to the present one, if that is smaller. */
  void look();

  double pValue();

  Reading read(long t);

  /** ψ_t, V̂_t and L_t. */
  record Reading(double psi, double meanSquare, double lowerBound) {}
}
