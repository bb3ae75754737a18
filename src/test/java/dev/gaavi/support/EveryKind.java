package dev.gaavi.support;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One experiment with every learner and every other part that holds state, kept small. */
public final class EveryKind {
  public static final List<String> LEARNERS =
      List.of(
          "ensemble",
          "{type: ensemble, members: [network, boosting]}",
          "{type: mlp, width: 8, layers: 2}",
          "{type: knn, window: 64}",
          "{type: tree, grace_period: 50}",
          "{type: forest, trees: 2}",
          "ridge",
          "{type: boosting, trees: 5, window: 128}",
          "{type: random_forest, trees: 3, window: 128}");

  private static final List<String> OTHER_TESTS =
      List.of(
          "name: paper, outcome: y, equals: 0, preset: paper, learner: {type: mlp, width: 8,"
              + " layers: 2}, "
              + Rows.ARM,
          "name: constant, outcome: y, constant: true, band_by: c, " + Rows.ARM,
          "name: exact, outcome: {field: y, range: [0, 1]}, equals: {field: x1}, tolerance: 0.1,"
              + " guarantee: exact",
          "name: strata, outcome: y, at_most: 0, arm: {field: a, control: A, treatment: B, strata:"
              + " [c, {field: x2, edges: [50]}]}",
          "name: estimated, outcome: y, at_least: 0, burn_in: 100, features: {numeric: [x1]}, arm:"
              + " {field: a, control: A, treatment: B, propensity: estimate}");

  public static final String DEFINITIONS =
      Rows.define(
          Rows.FEATURES + ", unit: {field: id, memory: 100}, bound_every: 100",
          Stream.concat(
                  IntStream.range(0, LEARNERS.size())
                      .mapToObj(
                          i ->
                              "name: learner"
                                  + i
                                  + ", outcome: y, equals: 0.35, learner: "
                                  + LEARNERS.get(i)),
                  OTHER_TESTS.stream())
              .toArray(String[]::new));

  private EveryKind() {}
}
