package dev.gaavi.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.support.Rows;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What is said of amounts stays true under caps, refunds and late values of a band. */
class AmountSentencesTest {
  private static List<ObjectNode> amounts(double control, double treatment) {
    return Rows.made(
        1,
        6000,
        (row, i, random) ->
            row.put("c", i < 5990 ? "old" : "new")
                .put(
                    "y",
                    (Rows.assign(row, random, 0.5) ? treatment : control)
                        + 2 * random.nextGaussian()));
  }

  @Test
  void aCapIsNamed() {
    JsonNode learned =
        Rows.end(
            Rows.ARM,
            "name: t, outcome: {field: y, cap: {quantile: 0.95}}, equals: 0",
            amounts(20, 21));
    assertThat(learned.path("message").asText())
        .contains("B raises y (with its largest 5% capped)");
    JsonNode fixed =
        Rows.end(
            Rows.ARM, "name: t, outcome: {field: y, cap: [0, 25]}, equals: 0", amounts(20, 21));
    assertThat(fixed.path("hypothesis").asText()).contains("the mean of y (capped at 0 and 25)");
  }

  @Test
  void aShareOfANegativeMeanIsNotTested() {
    JsonNode last =
        Rows.end(
            Rows.ARM, "name: t, outcome: y, at_least: -0.2, relative: true", amounts(-10, -10));
    assertThat(last.path("status").asText()).isEqualTo("burn_in");
    assertThat(last.path("message").asText()).contains("the mean of y is negative");
  }

  @Test
  void refundsLeaveTheLift() {
    JsonNode lift =
        Rows.end(Rows.ARM, "name: t, outcome: y, equals: 0", amounts(4, 5)).path("lift");
    assertThat(lift.path("lower").asDouble()).isBetween(0.15, 0.25);
    assertThat(lift.path("upper").asDouble()).isBetween(0.25, 0.35);
  }

  @Test
  void aValueThatComesAfterSettlingIsNotSpokenFor() {
    List<JsonNode> events =
        Rows.replay(
            Rows.define(
                Rows.ARM + ", band_by: c", "name: t, outcome: y, equals: 0, settle_within: 0.5"),
            amounts(20, 20));
    assertThat(Rows.where(events, "type", "settled")).hasSize(1);
    assertThat(Rows.last(events).path("message").asText()).doesNotContain("in each c");
  }
}
