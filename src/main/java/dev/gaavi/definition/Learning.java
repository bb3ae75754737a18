package dev.gaavi.definition;

import org.jspecify.annotations.Nullable;

/** Where τ̂, v̂ and g come from. */
public sealed interface Learning {
  /** They are fitted online, each by its own learner. */
  record Fitted(LearnerSpec mean, LearnerSpec variance, LearnerSpec baseline) implements Learning {}

  /** They are read from these fields of each row. */
  record Supplied(
      String mean, String variance, @Nullable String controlMean, @Nullable String treatmentMean)
      implements Learning {}
}
