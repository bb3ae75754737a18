package dev.gaavi.monitor.episodes;

import dev.gaavi.monitor.forecast.Forecast;

/** Limits a detector's weight, so that its factor 1 + w·(φ − f) stays positive. */
record Stakes(boolean exact) {
  private static final double LARGEST_POSSIBLE_LOSS = 0.9;
  private static final double LARGEST_LIKELY_LOSS = 0.5;

  /** A weight for scores that have never varied. */
  private static final double LARGEST = 1e100;

  /** The largest size of a weight in this direction against this value of the null. */
  double largest(Forecast forecast, int direction, double against) {
    return Math.abs(
        (exact ? forecast.possible : forecast.likely)
            .limit(
                direction * LARGEST, against, exact ? LARGEST_POSSIBLE_LOSS : LARGEST_LIKELY_LOSS));
  }
}
