package dev.gaavi.learn.ensemble;

/** How often an ensemble's experts refit. Refits are most of what a young monitor costs. */
public enum Effort {
  /** On their full schedules, which the paper preset and an estimated propensity keep. */
  FULL,

  /** Less often while an expert sees no sign of its pattern. */
  ON_A_SIGN,

  /** Seldom, for a model that loses little by being some rows old. Clear main effects keep up. */
  LIGHT;

  /** Whether a costly expert may put off its next refit. */
  boolean rests(boolean sign) {
    return this == LIGHT || (this == ON_A_SIGN && !sign);
  }
}
