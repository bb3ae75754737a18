package dev.gaavi.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.definition.Wording;
import dev.gaavi.report.Findings;
import dev.gaavi.report.History;
import java.util.List;
import java.util.stream.Stream;

/** Findings for a terminal. */
final class EventTable {
  private EventTable() {}

  static List<String> lines(Findings findings) {
    var table =
        new Table(
            "experiment",
            "test",
            "verdict",
            "t",
            "rows dropped",
            "p-value",
            "average (interval)",
            "lift",
            "guarantee");
    for (History test : findings.tests()) {
      JsonNode event = test.latest();
      int run = event.path("run").asInt(1);
      table.add(
          event.path("experiment").asText(),
          event.path("test").asText() + (run > 1 ? " (run " + run + ")" : ""),
          test.verdict(),
          Wording.count(event.path("t").asLong()),
          Findings.dropped(event.path("counts")),
          Findings.number(event.path("p_value")),
          Findings.estimate(event.path("average")),
          event.path("lift").hasNonNull("lower")
              ? (event.at("/lift/estimate").asDouble() > 0 ? "+" : "")
                  + Wording.percent(event.at("/lift/estimate").asDouble())
              : "-",
          event.path("guarantee").asText());
    }
    return table.lines();
  }

  /** A sentence for each rejection and warning. */
  static List<String> sentences(Findings findings) {
    return Stream.concat(
            findings.tests().stream().filter(History::rejected).map(History::located),
            findings.warnings().stream())
        .map(EventTable::sentence)
        .distinct()
        .toList();
  }

  static String sentence(JsonNode event) {
    String label =
        event.has("code")
            ? "WARNING  "
            : event.hasNonNull("resolved_at") ? "RESOLVED " : "REJECTED ";
    return Wording.printable(label + event.path("message").asText());
  }
}
