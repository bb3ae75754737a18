package dev.gaavi.monitor;

import dev.gaavi.stats.Scores;

/**
 * What the models, fitted on earlier rows, say of a term; and its score. It is overwritten for each
 * row.
 */
final class Forecast {
  /** φ. */
  double score;

  /** τ̂, and the part of it that averages zero. */
  double predicted;

  double shape;

  /** v̂, and its inverse up to a common factor. */
  double variance;

  double precision = 1;

  /** g(x, 0) and g(x, 1). */
  double controlMean;

  double treatmentMean;

  /** False while the models know too little of the outcome's level for the score to be of use. */
  boolean warm = true;

  /** The scores that the outcome's declared limits allow. */
  double leastPossible;

  double greatestPossible;

  /** The scores that earlier rows make likely. */
  double leastLikely;

  double greatestLikely;

  /** How far the likely scores lie from τ̂. */
  double reach;

  void contrast(Term term, double control, double treatment) {
    controlMean = control;
    treatmentMean = treatment;
    score = Scores.doublyRobust(term.outcome, term.treated, term.propensity, control, treatment);
  }
}
