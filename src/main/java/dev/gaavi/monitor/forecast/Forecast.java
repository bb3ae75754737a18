package dev.gaavi.monitor.forecast;

import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.stats.Scores;

/**
 * What the models, fitted on earlier rows, say of an observation; and its score. It is overwritten
 * for each row.
 */
public final class Forecast {
  /** φ. */
  public double score;

  /** τ̂, and the part of it that averages zero. */
  public double predicted;

  public double shape;

  /** v̂, and its inverse up to a common factor. */
  public double variance;

  public double precision = 1;

  /** g(x, 0) and g(x, 1). */
  double controlMean;

  double treatmentMean;

  /** False while the models know too little of the outcome's level for the score to be of use. */
  public boolean warm = true;

  /** The scores that the outcome's declared limits allow. */
  public double leastPossible;

  public double greatestPossible;

  /** The scores that earlier rows make likely. */
  public double leastLikely;

  public double greatestLikely;

  /** How far the likely scores lie from τ̂. */
  public double reach;

  void contrast(Observation observation, double control, double treatment) {
    controlMean = control;
    treatmentMean = treatment;
    score =
        Scores.doublyRobust(
            observation.outcome, observation.treated, observation.propensity, control, treatment);
  }
}
