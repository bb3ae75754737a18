package dev.gaavi.monitor;

import static dev.gaavi.support.Rows.coin;
import static dev.gaavi.support.Rows.end;
import static dev.gaavi.support.Rows.made;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.support.Rows;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Properties that hold for every preset, guarantee and unit of measurement. */
class ValidityTest {
  private enum Side {
    AT_LEAST,
    AT_MOST,
    WITHIN
  }

  /** Every outcome satisfies the null, so a bet can only win if it is on the null's own side. */
  @Property(seed = "1", tries = 150)
  void aNullIsNeverBetAgainstOnItsOwnSide(
      @ForAll long seed,
      @ForAll boolean paper,
      @ForAll boolean exact,
      @ForAll Side side,
      @ForAll @IntRange(min = -9, max = 9) int exponent,
      @ForAll @IntRange(min = -3, max = 3) int offset) {
    double unit = Math.pow(10, exponent);
    DoubleUnaryOperator at = place -> (offset + place) * unit;
    String hypothesis =
        switch (side) {
          case AT_LEAST -> "at_least: " + at.applyAsDouble(0.1);
          case AT_MOST -> "at_most: " + at.applyAsDouble(0.9);
          case WITHIN -> "equals: " + at.applyAsDouble(0.5) + ", tolerance: " + 0.4 * unit;
        };
    List<JsonNode> events =
        Rows.replay(
            Rows.define(
                "features: {numeric: [x]}, burn_in: 0, bound_every: 1, preset: "
                    + (paper ? "paper, learner: ridge" : "default")
                    + ", guarantee: "
                    + (exact ? "exact" : "asymptotic"),
                "name: t, outcome: {field: y, range: ["
                    + at.applyAsDouble(0)
                    + ", "
                    + at.applyAsDouble(1)
                    + "]}, "
                    + hypothesis),
            made(
                seed,
                150,
                (row, i, random) ->
                    row.put("x", random.nextDouble())
                        .put("y", at.applyAsDouble(random.nextDouble(0.3, 0.7)))));
    assertThat(
            Rows.where(events, "type", "bound").stream().map(event -> event.path("psi").asDouble()))
        .hasSize(151)
        .isSortedAccordingTo((a, b) -> Double.compare(b + 0.0, a + 0.0));
    assertThat(Rows.last(events).path("p_value").asDouble()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"1, 1e9", "1e-9, 0", "100, -7"})
  void neitherOffsetNorUnitsChangeAResult(double unit, double offset) {
    for (double noise : new double[] {0, 0.3}) {
      List<ObjectNode> rows =
          Rows.changed(
              Rows.abTest(1, 4000, 0.3),
              row ->
                  row.put(
                      "y",
                      row.path("y").asDouble()
                          + noise * new Random(row.hashCode()).nextGaussian()));
      List<JsonNode> plain = finals(rows, 1, 0);
      List<JsonNode> moved =
          finals(
              Rows.changed(rows, row -> row.put("y", offset + unit * row.path("y").asDouble())),
              unit,
              offset);
      for (int i = 0; i < plain.size(); i++) {
        assertThat(moved.get(i).path("rejected_at").asDouble())
            .isPositive()
            .isCloseTo(plain.get(i).path("rejected_at").asDouble(), withinPercentage(1));
        assertThat(width(moved.get(i)) / unit).isCloseTo(width(plain.get(i)), withinPercentage(1));
      }
    }
  }

  private static double width(JsonNode event) {
    return event.at("/average/upper").asDouble() - event.at("/average/lower").asDouble();
  }

  private static List<JsonNode> finals(List<ObjectNode> rows, double unit, double offset) {
    return Rows.where(
        Rows.replay(
            Rows.define(
                Rows.FEATURES + ", " + Rows.ARM,
                "name: any, outcome: y, equals: 0",
                "name: same, outcome: y, constant: true",
                "name: level, outcome: y, arm: null, constant: true",
                "name: mean, outcome: y, arm: null, at_most: " + (offset + 0.4 * unit),
                "name: strata, outcome: y, equals: 0, arm: {field: a, control: A, treatment: B,"
                    + " strata: [c]}",
                "name: exact, equals: 0, guarantee: exact, outcome: {field: y, cap: ["
                    + (offset - unit)
                    + ", "
                    + (offset + 2 * unit)
                    + "]}"),
            rows),
        "final",
        "true");
  }

  @Test
  void matchedPairsEachMakeABlockHoweverManyTheyAre() {
    JsonNode last =
        end(
            "arm: {field: a, control: A, treatment: B, strata: [pair]}",
            "name: t, outcome: y, equals: 0",
            made(
                1,
                25_000,
                (row, i, random) ->
                    row.put("pair", i / 2)
                        .put("a", i % 2 == 0 ? "A" : "B")
                        .put("y", coin(random, 0.3 + 0.05 * (i % 2)))));
    assertThat(last.path("t").asInt()).isEqualTo(12_500);
    assertThat(last.path("status").asText()).isEqualTo("rejected");
  }
}
