package dev.gaavi.definition;

/** How firmly the chance of a false alarm is held to α. */
public enum Guarantee {
  /** By the central limit theorem, from the burn-in on. */
  ASYMPTOTIC,
  /** At every t, for bounded outcomes. */
  EXACT,
  /** Only as far as a learned propensity is right. */
  APPROXIMATE
}
