package dev.gaavi.stats;

/** A statistic that takes one weighted score at a time. */
public sealed interface ComparisonStatistic extends Statistic
    permits MixtureStatistic, WealthStatistic {
  /** Takes w·(φ − f) and w·(φ − τ̂). */
  void add(double term, double weightedResidual);
}
