package dev.gaavi.stats;

/** An e-process on GAAVI's weighted scores. */
public sealed interface WeightedSums extends EProcess
    permits LearnedWeightEvidence, WealthStatistic {
  /** Takes w·(φ − f) and w·(φ − τ̂). */
  void add(double term, double weightedResidual);

  /** ψ and S. */
  MixtureStatistic sums();

  /** The p-value from the time when it stood alone and was looked at; otherwise 1. */
  double pValue();
}
