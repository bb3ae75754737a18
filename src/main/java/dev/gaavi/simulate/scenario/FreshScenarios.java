package dev.gaavi.simulate.scenario;

import dev.gaavi.stats.Numbers;
import java.util.List;

/** Shapes that were invented after the default was settled. Nothing may be tuned on them. */
public final class FreshScenarios {
  private static final String ARMS = PowerScenarios.FIFTY_FIFTY;
  private static final String CALIBRATED = "equals: {field: f}";
  private static final long ROWS = 40_000;

  public static final List<Scenario> ALL =
      List.of(
          Synthetic.of(
                  "one-browser-broken",
                  ARMS,
                  d -> d.rate(0.15 * (d.assign(0.5) > 0 && d.categories[0] == 7 ? 0.3 : 1)))
              .features(2, 12, 4)
              .lasting(ROWS),
          Synthetic.of(
                  "new-gain-old-lose",
                  ARMS,
                  d -> d.rate(0.3 + d.assign(0.5) * (d.x[0] < 0.35 ? 0.08 : -0.03)))
              .features(4, 3)
              .lasting(ROWS),
          Synthetic.of(
                  "dose-response",
                  ARMS,
                  d -> d.beta(0.4 + 0.05 * d.assign(0.5) * Numbers.square(d.x[1]), 4))
              .features(5)
              .lasting(ROWS),
          Synthetic.of(
                  "big-spenders",
                  ARMS,
                  d ->
                      d.amount(
                          0.3,
                          (1 + 3 * d.x[0]) * (d.assign(0.5) > 0 && d.x[0] > 0.75 ? 1.3 : 1),
                          0.6))
              .features(3, 4)
              .limits("")
              .lasting(ROWS),
          Synthetic.of(
                  "wears-off",
                  ARMS,
                  d -> d.rate(0.25 + 0.08 * d.assign(0.5) * StrictMath.exp(-d.t / 4000.0)))
              .features(3, 4)
              .lasting(ROWS),
          Synthetic.of(
                  "slow-start",
                  ARMS,
                  d -> d.rate(0.25 + d.assign(0.5) * Math.min(0.06, d.t / 250_000.0)))
              .features(3, 4)
              .lasting(ROWS),
          Synthetic.of(
                  "score-misses-a-feature",
                  CALIBRATED,
                  d -> {
                    d.f = 0.05 + 0.5 * d.x[0];
                    d.rate(d.f * (0.8 + 0.4 * d.x[1]));
                  })
              .features(6, 5)
              .lasting(ROWS),
          Synthetic.of(
                  "stale-base-rate",
                  CALIBRATED,
                  d -> {
                    d.f = 0.01 + 0.2 * Numbers.square(d.x[0]);
                    d.rate(1.15 * d.f);
                  })
              .features(6, 5)
              .lasting(ROWS));

  private FreshScenarios() {}
}
