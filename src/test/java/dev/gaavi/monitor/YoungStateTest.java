package dev.gaavi.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.api.ExperimentMonitor;
import dev.gaavi.support.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A young monitor is saved as its observations. */
class YoungStateTest {
  private static final String TEN = "features: {numeric: [x0, x1, x2, x3, x4, x5, x6, x7, x8, x9]}";

  private static List<ObjectNode> rows(long seed, int count) {
    var random = new SplittableRandom(seed);
    return Rows.changed(
        Rows.abTest(seed, count, 0.3),
        row -> {
          for (int j = 0; j < 10; j++) {
            row.put("x" + j, random.nextDouble());
          }
          row.put("views", 1 + random.nextInt(5))
              .put("score", random.nextInt(9) == 0 ? null : Double.valueOf(random.nextDouble()));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {TEN, TEN + ", " + Rows.ARM, TEN + ", guarantee: exact, " + Rows.ARM})
  void aHundredRowsOfTenFeaturesTakeAtMost16Kilobytes(String keys) {
    var monitor =
        ExperimentMonitor.start(
            Rows.define(keys, "name: t, outcome: {field: y, range: [0, 1]}, equals: 0.3"), "e");
    Rows.feed(monitor, rows(1, 100));
    assertThat(monitor.save().length).isLessThan(16_000);
  }

  @Provide
  Arbitrary<String> definitions() {
    String arm = Rows.FEATURES + ", " + Rows.ARM;
    String groups = "arm: {field: a, control: A, treatment: B, ";
    return Arbitraries.of(
        Rows.define(
            Rows.FEATURES,
            "name: t, outcome: y, equals: {field: score}",
            "name: u, outcome: y, at_most: 0.1"),
        Rows.define(arm, "name: t, outcome: y, equals: 0", "name: u, outcome: y, constant: true"),
        Rows.define(arm, "name: t, outcome: y, at_most: 0.05, relative: true"),
        Rows.define(arm, "name: t, outcome: {field: y, per: views}, equals: 0"),
        Rows.define(arm, "name: t, outcome: y, equals: 0, false_alarm_every: 1000"),
        Rows.define(groups + "strata: [c]}", "name: t, outcome: y, at_most: 0.1, relative: true"),
        Rows.define(
            Rows.FEATURES + ", " + groups + "propensity: estimate}",
            "name: t, outcome: y, equals: 0"));
  }

  @Property(seed = "1", tries = 40)
  void restoringAgainAndAgainChangesNothing(
      @ForAll("definitions") String definitions,
      @ForAll @IntRange(max = 1000) int seed,
      @ForAll @IntRange(min = 3, max = 70) int gap) {
    List<ObjectNode> rows = rows(seed, 600);
    var steady = ExperimentMonitor.start(definitions, "e");
    var restored = ExperimentMonitor.start(definitions, "e");
    List<JsonNode> events = new ArrayList<>();
    for (int from = 0; from < rows.size(); from += gap) {
      restored = ExperimentMonitor.restore(restored.save());
      events.addAll(Rows.feed(restored, rows.subList(from, Math.min(rows.size(), from + gap))));
    }
    assertThat(events).isEqualTo(Rows.feed(steady, rows));
    assertThat(restored.save()).isEqualTo(steady.save());
  }
}
