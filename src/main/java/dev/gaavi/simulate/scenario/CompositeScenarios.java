package dev.gaavi.simulate.scenario;

import java.util.List;

/** One-sided, tolerance and constant nulls: on their edge, and false in a subgroup alone. */
public final class CompositeScenarios {
  private static final String ARMS = NullScenarios.arm("0.5");

  public static final List<Scenario> ON_THE_EDGE =
      List.of(
          Synthetic.of("at-most-edge", "at_most: 0.5", d -> d.beta(0.5, 5)),
          Synthetic.of(
              "at-least-edge",
              ARMS + ", at_least: 0",
              d -> d.rate(0.3 + d.assign(0.5) * (d.x[0] > 0.5 ? 0.1 : 0))),
          Synthetic.of(
              "tolerance-edge",
              "equals: 0.5, tolerance: 0.02",
              d -> d.beta(d.x[0] > 0.5 ? 0.52 : 0.48, 5)),
          Synthetic.of("constant-mean", "constant: true, band_by: c1", d -> d.beta(0.4, 5))
              .features(10, 4)
              .limits("")
              .knowing(value -> 0.4),
          Synthetic.of(
                  "constant-effect",
                  ARMS + ", constant: true, band_by: c1",
                  d -> d.rate(0.1 + 0.4 * d.x[0] + 0.1 * d.assign(0.5)))
              .features(10, 4)
              .limits("")
              .knowing(value -> 0.1),
          Synthetic.of(
                  "constant-rare",
                  NullScenarios.arm("0.1") + ", constant: true, band_by: c1",
                  d -> d.rate(0.02 + 0.01 * d.assign(0.1)))
              .features(10, 4)
              .limits("")
              .knowing(value -> 0.01),
          Synthetic.of(
                  "band",
                  ARMS + ", at_least: 0, band_by: c1",
                  d -> d.rate(0.2 + 0.02 * d.categories[0] * d.assign(0.5)))
              .features(3, 8)
              .knowing(value -> 0.02 * (value.isEmpty() ? 3.5 : Double.parseDouble(value))));

  public static final List<Scenario> IN_A_SUBGROUP =
      List.of(
          Synthetic.of(
              "at-most-subgroup", "at_most: 0.5", d -> d.beta(d.x[0] > 0.8 ? 0.55 : 0.45, 5)),
          Synthetic.of(
              "at-least-subgroup",
              ARMS + ", at_least: 0",
              d -> d.rate(0.4 + d.assign(0.5) * (d.x[0] > 0.8 ? -0.15 : 0.1))),
          Synthetic.of(
              "tolerance-subgroup",
              "equals: 0.5, tolerance: 0.02",
              d -> d.beta(d.x[0] > 0.8 ? 0.43 : 0.51, 5)),
          Synthetic.of(
                  "constant-subgroup",
                  ARMS + ", constant: true",
                  d -> d.rate(0.3 + d.assign(0.5) * (d.x[0] > 0.8 ? 0.3 : 0.1)))
              .limits(""));

  private CompositeScenarios() {}
}
