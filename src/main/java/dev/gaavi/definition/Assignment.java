package dev.gaavi.definition;

import java.util.List;
import java.util.Map;

/** What is known of how rows came to be in their arms. */
public sealed interface Assignment {
  /** P(treatment | x) is given. */
  record Known(Quantity propensity) implements Assignment {}

  /** P(treatment | x) is learned, so the guarantee is approximate. */
  record Estimated() implements Assignment {}

  /** Rows are matched within strata. A numeric field is cut at its {@code edges}. */
  record Strata(Map<String, List<Double>> edges) implements Assignment {}
}
