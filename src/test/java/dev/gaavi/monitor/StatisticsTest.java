package dev.gaavi.monitor;

import static dev.gaavi.support.Rows.end;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.api.ExperimentMonitor;
import dev.gaavi.support.EveryKind;
import dev.gaavi.support.Rows;
import dev.gaavi.support.Schemas;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatisticsTest {
  private static final String CONTRAST = Rows.FEATURES + ", " + Rows.ARM;
  private static final String ANY_EFFECT = "name: t, outcome: y, equals: 0";
  private static final List<ObjectNode> EFFECT = Rows.abTest(1, 4000, 0.3);

  @Test
  void aRejectionComesOnceSaysWhereAndIsRepeatedByLaterBounds() throws IOException {
    List<JsonNode> events = Rows.replay(Rows.define(CONTRAST + ", band_by: c", ANY_EFFECT), EFFECT);
    assertThat(Rows.where(events, "type", "rejection")).hasSize(1);
    long at = Rows.where(events, "type", "rejection").get(0).path("t").asLong();
    for (JsonNode event : events) {
      boolean rejected = event.path("t").asLong() >= at;
      assertThat(event.path("rejected_at").asLong()).isEqualTo(rejected ? at : 0);
      assertThat(event.path("p_value").asDouble() <= 0.05).isEqualTo(rejected);
    }
    assertThat(Rows.last(events).path("message").asText())
        .contains("e: B raises y where c is Red, by ");
    assertThat(
            Rows.last(events)
                .path("band")
                .valueStream()
                .map(cell -> cell.path("value").asText() + (cell.path("lower").asDouble() > 0)))
        .containsExactly("Bluefalse", "Greenfalse", "Redtrue");
    Schemas.hold("event", events);
  }

  @Property(seed = "1", tries = 8)
  void aRowsWeightDoesNotDependOnItsOwnOutcome(@ForAll @IntRange(min = 150, max = 900) int t) {
    var monitor =
        ExperimentMonitor.start(
            Rows.define(Rows.FEATURES + ", bound_every: 1", "name: t, outcome: x2, equals: 48")
                .replace("x1, x2", "x1"),
            "e");
    double before =
        Rows.last(Rows.where(Rows.feed(monitor, EFFECT.subList(0, t)), "type", "bound"))
            .path("psi")
            .asDouble();
    double[] weights =
        DoubleStream.of(-500, 1, 49, 900)
            .map(
                y -> {
                  List<JsonNode> events =
                      Rows.feed(
                          ExperimentMonitor.restore(monitor.save()),
                          List.of(EFFECT.get(t).deepCopy().put("x2", y)));
                  return (Rows.last(events).path("psi").asDouble() - before) / (y - 48);
                })
            .toArray();
    assertThat(weights[0]).isNotZero();
    assertThat(DoubleStream.of(weights).boxed())
        .allSatisfy(weight -> assertThat(weight).isCloseTo(weights[0], withinPercentage(1e-6)));
  }

  @ParameterizedTest
  @CsvSource({"1e6, 0, 1", "1e-6, 0, 1", "1, 1e9, 1", "1, 0, 1e-9", "-1, 0, 1e9"})
  void theDefaultHasNoUnits(double scale, double shift, double featureScale) {
    var random = new Random(1);
    List<ObjectNode> rows =
        Rows.changed(
            EFFECT, row -> row.put("y", row.path("y").asDouble() + 0.2 * random.nextGaussian()));
    List<ObjectNode> rescaled =
        Rows.changed(
            rows,
            row ->
                row.put("y", row.path("y").asDouble() * scale + shift)
                    .put("x1", row.path("x1").asDouble() * featureScale));
    assertThat(end(CONTRAST, ANY_EFFECT, rescaled).path("rejected_at").asDouble())
        .isPositive()
        .isCloseTo(
            end(CONTRAST, ANY_EFFECT, rows).path("rejected_at").asDouble(), withinPercentage(3));
    assertThat(
            end(Rows.FEATURES, "name: t, outcome: y, equals: " + (0.4 * scale + shift), rescaled)
                .path("rejected_at")
                .asDouble())
        .isPositive()
        .isCloseTo(
            end(Rows.FEATURES, "name: t, outcome: y, equals: 0.4", rows)
                .path("rejected_at")
                .asDouble(),
            withinPercentage(3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"propensity: 0.5", "strata: []", "strata: [c]"})
  void anOutcomeThatEqualsTheArmIsRejected(String assignment) {
    List<ObjectNode> rows =
        Rows.changed(
            EFFECT.subList(0, 1000),
            row -> row.put("y", row.path("a").asText().equals("B") ? 1 : 0));
    assertThat(
            end(CONTRAST.replace("propensity: 0.5", assignment), ANY_EFFECT, rows)
                .path("status")
                .asText())
        .isEqualTo("rejected");
  }

  @Test
  void aStuckRateIsRejectedWhenExactAndOtherwiseWarnedOf() {
    List<ObjectNode> zeros = Rows.changed(EFFECT, row -> row.put("y", 0));
    assertThat(
            end(
                    "guarantee: exact",
                    "name: t, outcome: {field: y, range: [0, 1]}, equals: 0.05",
                    zeros)
                .path("rejected_at")
                .asLong())
        .isBetween(1L, 200L);
    List<JsonNode> events =
        Rows.replay(Rows.define("", "name: t, outcome: y, equals: 0.05"), zeros);
    assertThat(Rows.last(events).path("status").asText()).isEqualTo("burn_in");
    assertThat(Rows.where(events, "code", "no_variation"))
        .hasSizeBetween(1, 3)
        .allSatisfy(warning -> assertThat(warning.path("message").asText()).contains("exact"));
    zeros.get(3000).put("y", 1);
    assertThat(end("", "name: t, outcome: y, equals: 0.05", zeros).path("status").asText())
        .isEqualTo("rejected");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 40, 2000})
  void oneHugeValueDoesNotStopATestUnnoticed(int at) {
    List<ObjectNode> rows =
        Rows.changed(
            EFFECT,
            row -> row.put("x2", row.path("id").asInt() == at ? 1e12 : row.path("x2").asDouble()));
    for (String hypothesis : List.of("equals: 50", "at_least: 0", "constant: true")) {
      assertThat(
              Rows.where(
                  Rows.replay(
                      Rows.define(
                          "features: {numeric: [x1]}", "name: t, outcome: x2, " + hypothesis),
                      rows),
                  "code",
                  "heavy_tails"))
          .as(hypothesis)
          .isNotEmpty();
    }
    assertThat(
            end("", "name: t, outcome: {field: x2, cap: [0, 100]}, equals: 50", rows)
                .at("/counts/capped")
                .asInt())
        .isEqualTo(1);
  }

  @Test
  void candidatesShareRegressorsAndEachGivesWhatItWouldAlone() {
    String[] candidates =
        IntStream.range(0, 50)
            .mapToObj(i -> "name: t" + i + ", outcome: y, equals: " + i / 100.0)
            .toArray(String[]::new);
    var many = ExperimentMonitor.start(Rows.define(CONTRAST, candidates), "e");
    var one = ExperimentMonitor.start(Rows.define(CONTRAST, candidates[7]), "e");
    assertThat(Rows.where(Rows.feed(many, EFFECT), "test", "t7")).isEqualTo(Rows.feed(one, EFFECT));
    assertThat(many.save().length).isLessThan(2 * one.save().length);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  void aCalibratedModelIsNotJudgedByAnotherModelsScores(int rivals) {
    var random = new SplittableRandom(1);
    List<ObjectNode> rows =
        Rows.changed(
            EFFECT,
            row -> {
              double sharp = row.path("x1").asDouble();
              row.put("y", random.nextDouble() < sharp ? 1 : 0).put("blunt", 0.5);
              IntStream.range(0, rivals).forEach(i -> row.put("sharp" + i, sharp));
            });
    String[] tests =
        Stream.concat(IntStream.range(0, rivals).mapToObj(i -> "sharp" + i), Stream.of("blunt"))
            .map(field -> "name: " + field + ", outcome: y, equals: {field: " + field + "}")
            .toArray(String[]::new);
    assertThat(Rows.last(Rows.replay(Rows.define("", tests), rows)).path("status").asText())
        .isEqualTo("monitoring");
  }

  @Test
  void savingAndRestoringAtAnyRowChangesNothing() {
    List<ObjectNode> rows = EFFECT.subList(0, 2500);
    var monitor = ExperimentMonitor.start(EveryKind.DEFINITIONS, "e");
    List<JsonNode> events = new ArrayList<>();
    for (int from = 0, step = 1; from < rows.size(); from += step++) {
      monitor = ExperimentMonitor.restore(monitor.save());
      events.addAll(Rows.feed(monitor, rows.subList(from, Math.min(rows.size(), from + step))));
    }
    assertThat(events)
        .isEqualTo(Rows.feed(ExperimentMonitor.start(EveryKind.DEFINITIONS, "e"), rows));
  }

  @Test
  void missingFeaturesAndEndlessNewCategoriesNeverStopATest() {
    List<ObjectNode> rows =
        Rows.changed(
            Rows.abTest(2, 12_000, 0),
            row ->
                row.put("c", "new" + row.path("id"))
                    .remove(row.path("id").asInt() % 2 == 0 ? "x1" : "x2"));
    var monitor = ExperimentMonitor.start(Rows.define(CONTRAST + ", band_by: c", ANY_EFFECT), "e");
    Rows.feed(monitor, rows.subList(0, 6000));
    int size = monitor.save().length;
    assertThat(Rows.last(Rows.feed(monitor, rows.subList(6000, 12_000))).path("t").asInt())
        .isEqualTo(10_000);
    assertThat(monitor.save().length).isCloseTo(size, withinPercentage(3));
  }

  @Property(seed = "2", tries = 25)
  void noFiniteInputBreaksAnEvent(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    double[] wild = {0, 1e-320, 1e-170, 1e-30, 1, -1e30, 1e50, 1e300};
    double usual = wild[random.nextInt(7)];
    DoubleSupplier value =
        () ->
            random.nextInt(60) == 0
                ? wild[random.nextInt(wild.length)]
                : usual * random.nextDouble();
    List<ObjectNode> rows =
        Rows.changed(
            EFFECT.subList(0, 400),
            row ->
                row.put("y", value.getAsDouble())
                    .put("x1", value.getAsDouble())
                    .put("x2", value.getAsDouble()));
    List<JsonNode> events = Rows.replay(EveryKind.DEFINITIONS, rows);
    Schemas.hold("event", events);
    assertThat(Rows.where(events, "final", "true"))
        .allSatisfy(
            event ->
                assertThat(event.path("psi").isNumber() && event.path("p_value").isNumber())
                    .as(event.toString())
                    .isTrue());
  }
}
