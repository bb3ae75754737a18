package dev.gaavi.monitor.testing;

import dev.gaavi.monitor.forecast.Forecast;

/**
 * The weight given to one score.
 *
 * @param against the value of the null that it is against
 * @param predicted the τ̂ that it rests on
 */
record Bet(double weight, double against, double predicted) {
  /** w·(φ − f). */
  double gain(Forecast forecast) {
    return weight * forecast.gap(against);
  }

  /** w·(φ − τ̂). */
  double weightedResidual(Forecast forecast) {
    return weight * forecast.error(against, predicted);
  }
}
