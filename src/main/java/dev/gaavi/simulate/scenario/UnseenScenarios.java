package dev.gaavi.simulate.scenario;

import java.util.List;

/** Varied shapes, which the default has since been checked against while it was designed. */
public final class UnseenScenarios {
  private static final String ARMS = PowerScenarios.FIFTY_FIFTY;
  private static final String CALIBRATED = "equals: {field: f}";

  public static final List<Scenario> ALL =
      List.of(
          Synthetic.of(
              "crossover",
              ARMS,
              d -> d.rate(0.3 + 0.2 * d.x[1] + d.assign(0.5) * 0.3 * (d.x[0] - 0.5))),
          Synthetic.of(
              "small-arm",
              NullScenarios.arm("0.15") + ", equals: 0",
              d -> d.beta(0.25 + 0.4 * d.x[2] + d.assign(0.15) * (d.x[4] < 0.3 ? 0.12 : 0), 8)),
          Synthetic.of(
                  "country-by-device",
                  ARMS,
                  d ->
                      d.rate(
                          0.25
                              + d.assign(0.5)
                                  * (d.categories[0] < 2 && d.categories[1] == 1 ? 0.3 : 0)))
              .features(3, 6, 3),
          PowerScenarios.around(
                  "forty-shops", 6, d -> 0.045 * StrictMath.sin(7.0 * d.categories[0]))
              .features(2, 40),
          PowerScenarios.around("needle-in-100", 6, d -> d.x[57] > 0.75 ? 0.06 : -0.02)
              .features(100),
          PowerScenarios.around(
              "ring",
              6,
              d ->
                  Math.abs(StrictMath.hypot(d.x[2] - 0.5, d.x[6] - 0.5) - 0.3) < 0.1
                      ? 0.05
                      : -0.03),
          Synthetic.of(
              "overconfident",
              CALIBRATED,
              d -> {
                d.f = 0.05 + 0.9 * d.x[0];
                d.rate(0.5 + 0.85 * (d.f - 0.5));
              }),
          Synthetic.of(
                  "miscalibrated-region",
                  CALIBRATED,
                  d -> {
                    d.f = 0.1 + 0.5 * d.x[0];
                    d.rate(d.f + (d.categories[0] == 4 ? 0.14 : 0));
                  })
              .features(5, 8),
          Synthetic.of(
              "quiet-corner",
              "equals: 0.5",
              d -> d.beta(d.x[3] < 0.3 ? 0.51 : 0.5, d.x[3] < 0.3 ? 150 : 3)),
          Synthetic.of(
                  "basket-size",
                  ARMS,
                  d -> d.normal(40 + 30 * d.x[0] + d.assign(0.5) * 3 * d.x[1], 4 + 16 * d.x[0]))
              .limits(""));

  private UnseenScenarios() {}
}
