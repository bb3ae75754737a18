package dev.gaavi.definition;

import dev.gaavi.stats.Interval;
import org.jspecify.annotations.Nullable;

/** The null: what is assumed of τ(x), for every x and at every time, until it is rejected. */
public sealed interface Hypothesis {
  /** τ stands in this relation to f. Only {@code EQUALS} has a tolerance. */
  record Comparison(Relation relation, Quantity f, double tolerance) implements Hypothesis {
    @Override
    public Interval allowed() {
      return new Interval(
          relation == Relation.AT_MOST ? Double.NEGATIVE_INFINITY : -tolerance,
          relation == Relation.AT_LEAST ? Double.POSITIVE_INFINITY : tolerance);
    }
  }

  /** τ is some constant. */
  record Constant() implements Hypothesis {}

  /** How τ compares with f. */
  enum Relation {
    EQUALS,
    AT_MOST,
    AT_LEAST
  }

  /** The values of τ − f that the null allows. */
  default Interval allowed() {
    return new Interval(0, 0);
  }

  /** f if it is a number, and otherwise 0. */
  default double fixed() {
    return this instanceof Comparison comparison && comparison.f() instanceof Quantity.Fixed fixed
        ? fixed.value()
        : 0;
  }

  /** The field that holds f, if it is not a number. */
  default @Nullable String field() {
    return this instanceof Comparison comparison
            && comparison.f() instanceof Quantity.FromField from
        ? from.field()
        : null;
  }
}
