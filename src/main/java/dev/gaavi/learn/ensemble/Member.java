package dev.gaavi.learn.ensemble;

import java.util.Set;

/** The kinds of expert that an ensemble can hold. */
public enum Member {
  EFFECTS(2),
  PAIRS(1),
  LINEAR(1.5),
  INDEX(1),
  NETWORK(1),
  BOOSTING(1),
  RECENT(0.02),
  DRIFT(0.02);

  /** The standard experts for τ̂. */
  public static final Set<Member> FOR_DETECTING =
      Set.of(EFFECTS, RECENT, PAIRS, LINEAR, INDEX, DRIFT);

  /** The standard experts for g and for a propensity. */
  public static final Set<Member> FOR_PREDICTING =
      Set.of(EFFECTS, PAIRS, LINEAR, INDEX, DRIFT, NETWORK);

  /** The odds of being the best expert at the start. Those for late effects begin far behind. */
  final double prior;

  Member(double prior) {
    this.prior = prior;
  }
}
