package dev.gaavi.monitor;

import static dev.gaavi.support.Rows.codes;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.monitor.intake.Blocks;
import dev.gaavi.support.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataChecksTest {
  private static final String KEYS = Rows.FEATURES + ", " + Rows.ARM;
  private static final List<ObjectNode> CLEAN = Rows.abTest(3, 6000, 0);

  private static List<JsonNode> replay(String keys, List<ObjectNode> rows) {
    return Rows.replay(Rows.define(keys, "name: t, outcome: y, equals: 0"), rows);
  }

  private static List<ObjectNode> withRepeats() {
    var random = new SplittableRandom(1);
    List<ObjectNode> rows = new ArrayList<>();
    for (ObjectNode row : CLEAN) {
      rows.add(row);
      while (random.nextDouble() < 0.3) {
        rows.add(rows.get(Math.max(0, rows.size() - 1 - random.nextInt(20))));
      }
    }
    return rows;
  }

  @Test
  void cleanRowsRaiseNoWarning() {
    assertThat(codes(replay(KEYS, CLEAN))).isEmpty();
  }

  @Test
  void withAUnitRepeatsChangeNoStatistic() {
    List<ObjectNode> rows = withRepeats();
    rows.add(
        CLEAN
            .get(0)
            .deepCopy()
            .put("id", "0.0")
            .put("a", CLEAN.get(0).path("a").asText().equals("A") ? "B" : "A"));
    JsonNode last = Rows.last(replay(KEYS + ", unit: id", rows));
    JsonNode clean = Rows.last(replay(KEYS, CLEAN));
    Stream.of("t", "psi", "v_hat", "p_value", "average")
        .forEach(field -> assertThat(last.get(field)).isEqualTo(clean.get(field)));
    assertThat(last.at("/counts/duplicate").asInt()).isEqualTo(rows.size() - CLEAN.size());
    assertThat(last.at("/counts/both_arms").asInt()).isEqualTo(1);
  }

  @Test
  void withoutAUnitRepeatsAreWarnedOfOnce() {
    assertThat(codes(replay(KEYS, withRepeats()))).containsOnlyOnce("repeated_rows");
  }

  static Stream<Predicate<ObjectNode>> losses() {
    Predicate<ObjectNode> treated = row -> row.path("a").asText().equals("B");
    Predicate<ObjectNode> third = row -> row.path("id").asInt() % 3 == 0;
    return Stream.of(
        treated,
        treated.and(third),
        third.and(row -> treated.test(row) == row.path("x1").asDouble() > 0.5));
  }

  @ParameterizedTest
  @MethodSource("losses")
  void anEmptyArmAWrongSplitAndASplitWrongInSubgroupsAreFound(Predicate<ObjectNode> lost) {
    List<JsonNode> events = replay(KEYS, CLEAN.stream().filter(lost.negate()).toList());
    assertThat(codes(events)).containsOnlyOnce("assignment_mismatch");
    assertThat(Rows.last(events).path("doubts").toString()).contains("assignment_mismatch");
  }

  @Test
  void invalidRowsAreWarnedOfAtALimitedRateAndByArm() {
    List<JsonNode> events =
        replay(
            KEYS,
            Rows.changed(
                CLEAN,
                row ->
                    row.remove(
                        row.path("a").asText().equals("B") && row.path("id").asInt() % 4 == 0
                            ? "y"
                            : "")));
    assertThat(Rows.where(events, "code", "invalid_rows"))
        .hasSizeBetween(2, 8)
        .anySatisfy(
            warning -> assertThat(warning.path("message").asText()).contains("differs by arm"));
  }

  @Test
  void aFeatureThatNeverAppearsAndAFilterThatNeverMatchesAreWarnedOf() {
    assertThat(codes(replay(KEYS.replace("x2", "x3"), CLEAN))).containsExactly("missing_feature");
    assertThat(codes(replay(KEYS + ", where: {c: Purple}", CLEAN))).containsOnly("all_skipped");
  }

  @Test
  void strataCountWhatIsUnmatchedAndRefusePastTheirLimit() {
    JsonNode counts =
        Rows.last(
                replay(
                    "arm: {field: a, control: A, treatment: B, strata: [id]}",
                    Rows.abTest(1, Blocks.MOST_OPEN + 7, 0)))
            .path("counts");
    assertThat(counts.path("unmatched").asInt()).isEqualTo(Blocks.MOST_OPEN);
    assertThat(counts.path("invalid").asInt()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"propensity: estimate", "strata: [c]"})
  void aMisnamedGroupIsWarnedOfAndGivesNoResult(String assignment) {
    List<JsonNode> events =
        replay(
            KEYS.replace("propensity: 0.5", assignment).replace("treatment: B", "treatment: Z"),
            CLEAN);
    assertThat(codes(events)).containsOnly("empty_arm");
    assertThat(Rows.last(events).path("status").asText()).isEqualTo("burn_in");
    assertThat(Rows.last(events).at("/average/estimate").isNull()).isTrue();
  }

  @Test
  void anEstimatedPropensityIsLabelledInEveryEvent() {
    assertThat(replay(KEYS.replace("0.5", "estimate").replace("x2", "x3"), CLEAN))
        .allSatisfy(event -> assertThat(event.path("guarantee").asText()).isEqualTo("approximate"));
  }

  @Test
  void aRowThatOneTestCannotUseStillServesTheOthers() {
    List<JsonNode> events =
        Rows.replay(
            Rows.define(
                "preset: paper, learner: ridge",
                "name: p, outcome: y, equals: {field: x1}",
                "name: q, outcome: y, equals: {field: x2}"),
            Rows.changed(CLEAN, row -> row.remove(row.path("id").asInt() < 3 ? "x1" : "")));
    assertThat(
            Rows.where(events, "final", "true").stream()
                .map(event -> event.path("t") + "/" + event.at("/counts/invalid")))
        .containsExactly("5997/3", "6000/0");
  }
}
