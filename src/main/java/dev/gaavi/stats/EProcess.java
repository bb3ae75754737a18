package dev.gaavi.stats;

import dev.gaavi.state.Stateful;

/** Evidence against a null: under it, the chance that the value ever reaches 1/α is at most α. */
public interface EProcess extends Stateful {
  double logValue();

  /** At least {@link #logValue()}, and cheap enough to ask for on every row. */
  double logCeiling();
}
