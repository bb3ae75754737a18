package dev.gaavi.simulate.scenario;

import java.util.List;
import java.util.function.Consumer;

/**
 * Several treatments, relative nulls, ratios and learned caps: on their edge, and false in a
 * subgroup alone.
 */
public final class QuestionScenarios {
  private static final String ARMS = NullScenarios.arm("0.5");
  private static final String FOUR_ARMS =
      "arm: {field: a, control: 0, treatments: [1, 2, 3], shares: {0: 0.25, 1: 0.25, 2: 0.25, 3:"
          + " 0.25}}, equals: 0";
  private static final String FOUR_FIFTHS =
      "arm: {field: a, control: 0, treatments: [1, 2], strata: [c1]}, relative: true, at_least:"
          + " -0.2";
  private static final String RATIO = "outcome: {field: y, per: n}, ";

  public static final List<Scenario> ON_THE_EDGE =
      List.of(
          small(
              "three-treatments",
              FOUR_ARMS,
              d -> {
                d.assignAmong(4);
                d.rate(0.1 + 0.3 * d.x[0]);
              }),
          small(
                  "relative-at-least",
                  ARMS + ", relative: true, at_least: -0.1",
                  d -> d.rate(baseline(d) * (1 - 0.1 * d.assign(0.5))))
              .knowing(value -> -0.1),
          small(
                  "relative-equals-90-10",
                  NullScenarios.arm("0.1") + ", relative: true, equals: 0.5",
                  d -> d.rate(0.1 * baseline(d) * (1 + 0.5 * d.assign(0.1))))
              .knowing(value -> 0.5),
          small(
                  "relative-at-most-revenue",
                  ARMS + ", relative: true, at_most: 0.3",
                  d -> d.amount(0.3 * baseline(d), 1 + 0.3 * d.assign(0.5), 1))
              .limits("")
              .knowing(value -> 0.3),
          small(
              "relative-tolerance",
              ARMS + ", relative: true, equals: 0, tolerance: 0.1",
              d -> d.rate(baseline(d) * (1 + d.assign(0.5) * (d.x[1] > 0.5 ? 0.1 : -0.1)))),
          Synthetic.of(
                  "four-fifths",
                  FOUR_FIFTHS,
                  d -> d.rate((0.2 + 0.15 * d.categories[0]) * (group(d) > 0 ? 0.8 : 1)))
              .features(0, 4)
              .knowing(value -> -0.2),
          small("ratio", RATIO + "equals: 0.1", d -> d.successes(1 + 8 * d.x[0], 0.1))
              .limits("")
              .knowing(value -> 0.1),
          small(
                  "ratio-more-views",
                  RATIO + ARMS + ", equals: 0",
                  d ->
                      d.successes(
                          (1 + 4 * d.x[0]) * (1 + 0.5 * d.assign(0.5)), 0.05 + 0.1 * d.x[0]))
              .limits("")
              .knowing(value -> 0),
          small(
                  "ratio-sparse-90-10",
                  RATIO + NullScenarios.arm("0.1") + ", equals: 0",
                  d -> d.successes(0.2 * (1 + d.assign(0.1)), 0.3))
              .limits("")
              .knowing(value -> 0),
          small(
                  "quantile-cap",
                  "outcome: {field: y, cap: {quantile: 0.99}}, "
                      + NullScenarios.arm("0.1")
                      + ", equals: 0",
                  d -> {
                    d.assign(0.1);
                    d.amount(0.2, 1, 2);
                  })
              .limits(""));

  public static final List<Scenario> IN_A_SUBGROUP =
      List.of(
          small(
              "one-treatment-subgroup",
              FOUR_ARMS,
              d -> d.rate(d.assignAmong(4) == 2 && d.x[0] > 0.75 ? 0.5 : 0.25)),
          small(
              "relative-subgroup",
              ARMS + ", relative: true, at_least: -0.1",
              d -> d.rate(baseline(d) * (d.assign(0.5) > 0 && d.x[1] > 0.75 ? 0.55 : 1))),
          small(
              "relative-tolerance-subgroup",
              ARMS + ", relative: true, equals: 0, tolerance: 0.1",
              d -> d.rate(baseline(d) * (d.assign(0.5) > 0 && d.x[1] > 0.75 ? 1.5 : 1))),
          Synthetic.of(
                  "four-fifths-one-stratum",
                  FOUR_FIFTHS,
                  d ->
                      d.rate(
                          (0.2 + 0.15 * d.categories[0])
                              * (group(d) == 1 && d.categories[0] == 2 ? 0.45 : 1)))
              .features(0, 4),
          small(
                  "ratio-subgroup",
                  RATIO + "at_most: 0.1",
                  d -> d.successes(1 + 8 * d.x[0], d.x[1] > 0.75 ? 0.125 : 0.09))
              .limits(""));

  private QuestionScenarios() {}

  private static Synthetic small(String name, String keys, Consumer<Draw> formula) {
    return Synthetic.of(name, keys, formula).features(2);
  }

  private static double baseline(Draw draw) {
    return 0.15 + 0.45 * draw.x[0];
  }

  /** One of three groups, whose shares differ by stratum. */
  private static double group(Draw draw) {
    double place = draw.random.nextDouble();
    draw.arm = place < 0.1 + 0.1 * draw.categories[0] ? 1 : place > 0.9 ? 2 : 0;
    return draw.arm;
  }
}
