package dev.gaavi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.support.Evidence;
import dev.gaavi.support.Program;
import dev.gaavi.support.Rows;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FdrCommandsTest {
  @TempDir Path folder;

  @Test
  void auditMarksEveryBoundEvent() throws Exception {
    Files.writeString(
        folder.resolve("e.yaml"),
        Rows.define(
            Rows.ARM, "name: real, outcome: y, equals: 0", "name: none, outcome: x2, equals: 0"));
    Files.writeString(folder.resolve("rows.jsonl"), Rows.jsonLines(Rows.abTest(1, 3000, 0.5)));
    List<JsonNode> events =
        Rows.lines(
            Program.brief(folder, "audit", "--experiments", "e.yaml", "rows.jsonl", "--fdr", "0.05")
                .succeeds());
    assertThat(Rows.where(events, "type", "bound")).allMatch(e -> e.path("discovery").isBoolean());
    assertThat(Rows.where(events, "final", "true"))
        .map(event -> event.get("test").asText() + " " + event.get("discovery"))
        .containsExactlyInAnyOrder("real true", "none false");
  }

  @Test
  void aReportWeighsEachTestAgainstTheWholeFile() throws Exception {
    Files.writeString(
        folder.resolve("events.jsonl"),
        Rows.jsonLines(
            List.of(Evidence.of("a", 5, 0.04), Evidence.of("b", 5, 1e-4), Evidence.of("c", 5, 1))));
    Program.brief(folder, "report", "--out", "r.html", "events.jsonl", "--fdr", "0.05").succeeds();
    assertThat(Files.readString(folder.resolve("r.html")))
        .containsSubsequence("<bdi>a<", ", not a discovery", "<bdi>b<", ", a discovery")
        .contains("false discovery rate of 0.05: 1 of 3");
  }
}
