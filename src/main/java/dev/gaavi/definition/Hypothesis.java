package dev.gaavi.definition;

import org.jspecify.annotations.Nullable;

/** The null: what is assumed of τ(x), for every x, until it is rejected. */
public sealed interface Hypothesis {
  /** τ stands in this relation to f. Only {@code EQUALS} has a tolerance. */
  record Comparison(Relation relation, Quantity f, double tolerance) implements Hypothesis {}

  /** τ is some constant. */
  record Constant() implements Hypothesis {}

  /** How τ compares with f. */
  enum Relation {
    EQUALS,
    AT_MOST,
    AT_LEAST
  }

  /** The field that holds f, if it is not a number. */
  default @Nullable String field() {
    return this instanceof Comparison comparison
            && comparison.f() instanceof Quantity.FromField from
        ? from.field()
        : null;
  }
}
