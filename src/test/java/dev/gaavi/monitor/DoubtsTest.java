package dev.gaavi.monitor;

import static dev.gaavi.support.Rows.assign;
import static dev.gaavi.support.Rows.codes;
import static dev.gaavi.support.Rows.coin;
import static dev.gaavi.support.Rows.made;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.support.Rows;
import dev.gaavi.support.Runs;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Warnings come when they matter, and doubts reach only the tests that they touch. */
class DoubtsTest {
  private static final String ANY_EFFECT = "name: t, outcome: y, equals: 0";
  private static final String BY_UNIT = Rows.ARM + ", unit: id";
  private static final List<ObjectNode> CLEAN = Rows.abTest(1, 4000, 0);

  private static List<JsonNode> replay(String keys, Stream<ObjectNode> rows) {
    return Rows.replay(Rows.define(keys, ANY_EFFECT), rows.toList());
  }

  private static List<String> doubts(List<JsonNode> events) {
    return Rows.where(events, "final", "true").stream()
        .map(event -> event.path("test").asText() + event.path("doubts"))
        .toList();
  }

  private static List<JsonNode> withBuyers(List<ObjectNode> rows) {
    return Rows.replay(
        Rows.define(Rows.ARM, ANY_EFFECT, "name: buyers, outcome: x2, where: {y: 1}, equals: 0"),
        rows);
  }

  @Test
  void aFilterThatDependsOnTheArmPutsOnlyItsOwnTestInDoubt() {
    List<JsonNode> events = withBuyers(Rows.abTest(2, 6000, 0.45));
    assertThat(doubts(events)).containsExactly("t[]", "buyers[\"assignment_mismatch\"]");
    assertThat(Rows.where(events, "type", "warning"))
        .singleElement()
        .satisfies(
            warning -> {
              assertThat(warning.path("test").asText()).isEqualTo("buyers");
              assertThat(warning.path("message").asText())
                  .contains("this filter depends on the arm");
            });
    assertThat(Rows.last(events).path("message").asText())
        .endsWith("because its filter (where) depends on the arm");
  }

  @ParameterizedTest
  @CsvSource({"35, 1, ''", "35, 1, ', false_alarm_every: 10000'", "1.2, 0, ''"})
  void aScoreInPercentIsPointedOutAtTheRejection(double score, int warnings, String more) {
    List<ObjectNode> rows = Rows.abTest(1, 500, 0);
    rows.forEach(row -> row.put("score", score));
    String test =
        "name: t, outcome: {field: y, range: [0, 1]}, equals: {field: score}, guarantee: exact";
    List<JsonNode> events = Rows.replay(Rows.define("", test + more), rows);
    assertThat(Rows.where(events, "type", "rejection")).hasSize(1);
    assertThat(Rows.where(events, "code", "null_out_of_range")).hasSize(warnings);
  }

  @Test
  void aMisspelledValueIsNamed() {
    List<JsonNode> events =
        Rows.replay(
            Rows.define("", "name: t, outcome: {field: c, is: rde}, equals: 0.3"),
            Rows.abTest(1, 500, 0));
    assertThat(Rows.where(events, "code", "no_variation").get(0).path("message").asText())
        .contains("whether c is rde has had one value", "spelled so");
  }

  @Test
  void aWrongSplitOfAllRowsAlsoTouchesTestsOfFewerRows() {
    List<JsonNode> events =
        withBuyers(
            CLEAN.stream()
                .filter(row -> row.path("a").asText().equals("A") || row.path("id").asInt() % 4 > 0)
                .toList());
    assertThat(doubts(events))
        .containsExactly("t[\"assignment_mismatch\"]", "buyers[\"assignment_mismatch\"]");
    assertThat(codes(events)).containsExactly("assignment_mismatch");
  }

  @ParameterizedTest
  @CsvSource({"30, false", "60, true"})
  void unitsInBothArmsRaiseADoubtAboveOnePercent(int crossing, boolean doubted) {
    List<JsonNode> events =
        replay(
            BY_UNIT,
            Stream.concat(
                CLEAN.stream(),
                Rows.changed(
                    CLEAN.subList(0, crossing),
                    row -> row.put("a", row.path("a").asText().equals("A") ? "B" : "A"))
                    .stream()));
    assertThat(codes(events)).isEqualTo(doubted ? List.of("both_arms") : List.of());
    assertThat(doubts(events)).containsExactly(doubted ? "t[\"both_arms\"]" : "t[]");
  }

  @Test
  void droppedRepeatsAreWarnedOfOnlyIfTheirOutcomesDiffer() {
    assertThat(codes(replay(BY_UNIT, CLEAN.stream().flatMap(row -> Stream.of(row, row)))))
        .isEmpty();
    assertThat(
            codes(
                replay(
                    BY_UNIT,
                    CLEAN.stream().flatMap(row -> Stream.of(row, row.deepCopy().put("y", 1))))))
        .containsExactly("repeats_dropped");
  }

  @Test
  void aFullMemoryOfUnitsIsWarnedOfOnce() {
    assertThat(codes(replay(Rows.ARM + ", unit: {field: id, memory: 1000}", CLEAN.stream())))
        .containsExactly("unit_memory_full");
  }

  @ParameterizedTest
  @CsvSource({"y, 1, ', unit: id'", "y, -1, ''", "x2, 1, ''", "x2, -1, ', unit: id'"})
  void rowsSortedByOutcomeAreInDoubt(String field, int sign, String unit) {
    List<JsonNode> events =
        replay(
            Rows.ARM + unit,
            Rows.changed(CLEAN, row -> row.put("y", row.path(field).asDouble())).stream()
                .sorted(Comparator.comparingDouble(row -> sign * row.path("y").asDouble())));
    assertThat(codes(events)).containsOnlyOnce("outcome_order");
    assertThat(doubts(events)).containsExactly("t[\"outcome_order\"]");
  }

  @Test
  void buyersWhoAllComeFirstAreInDoubt() {
    assertThat(
            codes(
                replay(
                    Rows.ARM,
                    Rows.changed(
                        CLEAN,
                        row ->
                            row.put(
                                "y", row.path("id").asInt() < 200 ? row.path("x2").asDouble() : 0))
                        .stream())))
        .contains("outcome_order");
  }

  @Test
  void anExactTestWarnsOfAStuckOutcomeToo() {
    assertThat(
            codes(
                Rows.replay(
                    Rows.define(
                        Rows.ARM + ", guarantee: exact",
                        "name: t, outcome: {field: y, range: [0, 1]}, equals: 0"),
                    Rows.changed(CLEAN, row -> row.put("y", 0)))))
        .containsExactly("no_variation");
  }

  @Test
  void groupsThatShareNoStratumAreWarnedOf() {
    assertThat(
            codes(
                replay(
                    "arm: {field: a, control: A, treatment: B, strata: [c]}",
                    Rows.changed(CLEAN, row -> row.set("c", row.get("a"))).stream())))
        .containsExactly("poor_overlap");
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0, 0.5", "0.3, 0, 0.1", "0.01, 1, 0.5", "0.03, 1.5, 0.1", "1, 1.5, 0.5"})
  void cleanExperimentsRaiseNoWarning(double buying, double sigma, double share) {
    double warned =
        Runs.share(
            "warned, buying " + buying + ", sigma " + sigma + ", share " + share,
            6,
            seed ->
                !codes(
                        replay(
                            BY_UNIT.replace("0.5", "" + share) + ", features: {numeric: [x]}",
                            made(
                                seed,
                                20_000,
                                (row, i, random) ->
                                    row.put("id", i)
                                        .put("x", random.nextDouble())
                                        .put(
                                            "y",
                                            coin(
                                                    random,
                                                    buying * (assign(row, random, share) ? 1.1 : 1))
                                                * Math.exp(sigma * random.nextGaussian())))
                                .stream()))
                    .isEmpty());
    assertThat(warned).isLessThanOrEqualTo(0.05);
  }

  @Test
  void oneUnitThatKeepsChangingArmIsNotMany() {
    Stream<ObjectNode> tester =
        Rows.changed(CLEAN.subList(0, 500), row -> row.put("id", -1).put("y", 0)).stream();
    assertThat(codes(replay(BY_UNIT, Stream.concat(CLEAN.stream(), tester)))).isEmpty();
  }

  @Test
  void aRareOutcomeThatTurnsCommonIsNotSorted() {
    assertThat(
            codes(
                replay(
                    Rows.ARM,
                    Rows.made(
                        5,
                        30_000,
                        (row, i, random) -> {
                          Rows.assign(row, random, 0.5);
                          return row.put("y", Rows.coin(random, i < 20_000 ? 0.002 : 0.3));
                        })
                        .stream())))
        .isEmpty();
  }

  @Test
  void outcomesThatOneArmLosesAreBlamedOnTheirLoss() {
    List<JsonNode> events =
        replay(
            Rows.ARM,
            Rows.made(
                6,
                6000,
                (row, i, random) ->
                    random.nextDouble() < (Rows.assign(row, random, 0.5) ? 0.5 : 0.3)
                        ? row.put("y", random.nextDouble())
                        : row)
                .stream());
    assertThat(Rows.last(events).path("message").asText())
        .endsWith("because one arm loses more of its rows than the other");
  }
}
