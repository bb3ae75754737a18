package dev.gaavi.simulate.scenario;

import dev.gaavi.stats.Numbers;
import java.util.List;

/** Departures that a test finds without features, beside features that could lead it astray. */
public final class FeatureCostScenarios {
  private static final String ARMS = PowerScenarios.FIFTY_FIFTY;
  private static final String CALIBRATED = "equals: {field: f}";

  public static final List<Scenario> ALL =
      List.of(
          // Two fifths of the scores lie within 0.03 of 0 or 1, and all their odds are too low.
          Synthetic.of(
                  "crowded-scores",
                  CALIBRATED,
                  d -> score(d, 12 * (d.x[0] - 0.5) + 2 * (d.x[1] - 0.5), 1, 0.15))
              .features(4, 2, 5, 10, 20)
              .lasting(80_000),
          Synthetic.of(
                  "overconfident-score",
                  CALIBRATED,
                  d -> score(d, 5 * (d.random.nextDouble() - 0.5), 0.85, 0))
              .features(10, 5, 10)
              .lasting(60_000),
          Synthetic.of("useless-categories", ARMS, d -> d.rate(0.2 + 0.03 * d.assign(0.5)))
              .features(0, 3, 5, 10, 20, 50, 100, 300, 1000)
              .lasting(80_000),
          Synthetic.of("unequal-noise", ARMS, d -> d.uniform(0.5 + 0.007 * d.assign(0.5), noise(d)))
              .features(3)
              .lasting(80_000),
          // The quiet rows, which a weight by precision favours, have next to no effect.
          Synthetic.of(
                  "lift-where-noisy",
                  ARMS,
                  d -> d.uniform(0.5 + 0.08 * noise(d) * d.assign(0.5), noise(d)))
              .features(3)
              .lasting(80_000),
          Synthetic.of("large-lift", ARMS, d -> d.rate(0.2 + 0.14 * d.assign(0.5)))
              .features(20)
              .lasting(10_000));

  private FeatureCostScenarios() {}

  /** The true log-odds are a line in the score's. */
  private static void score(Draw draw, double logOdds, double slope, double shift) {
    draw.f = chance(logOdds);
    draw.rate(chance(slope * logOdds + shift));
  }

  private static double chance(double logOdds) {
    return 1 / (1 + StrictMath.exp(-logOdds));
  }

  private static double noise(Draw draw) {
    return 0.002 + 0.45 * Numbers.square(Numbers.square(draw.x[0]));
  }
}
