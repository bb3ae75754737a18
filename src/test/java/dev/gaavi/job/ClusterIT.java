package dev.gaavi.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.api.ExperimentMonitor;
import dev.gaavi.kafka.Connection;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.EveryKind;
import dev.gaavi.support.Program;
import dev.gaavi.support.Rows;
import dev.gaavi.support.TestTopics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on a standalone cluster, through everything that production does to it. */
class ClusterIT {
  private static final int PART = 400;
  private static final String DEFINITIONS = EveryKind.DEFINITIONS.replace("id: e", "id: '*'");
  private static final List<String> EXPERIMENTS = List.of("e", "f", "g");

  @TempDir Path folder;
  private final List<ObjectNode> rows = Rows.abTest(1, 6 * PART, 0.3);
  private final List<JsonNode> expected = new ArrayList<>();
  private final Map<String, ExperimentMonitor> uninterrupted = new HashMap<>();
  private TestTopics topics;
  private int sent;

  private void sendPart() throws IOException {
    List<ObjectNode> part = rows.subList(sent, sent + PART);
    sent += PART;
    for (String id : EXPERIMENTS) {
      expected.addAll(
          Rows.feed(
              uninterrupted.computeIfAbsent(
                  id, ignored -> ExperimentMonitor.start(DEFINITIONS, id)),
              part));
      topics.send(id, part);
    }
  }

  private Path config(int parallelism, String backend) throws IOException {
    return Files.writeString(
        folder.resolve("job.yaml"),
        topics.config("cluster")
            + "checkpoints: {dir: checkpoints, interval: 1s}\nparallelism: "
            + parallelism
            + "\nstate_backend: "
            + backend);
  }

  @Test
  @Timeout(value = 8, unit = TimeUnit.MINUTES)
  void everyRecoveryLeavesTheEventsOfAnUninterruptedRun() throws Exception {
    int port = Broker.freePort(0);
    var broker = new Broker(folder.resolve("kafka"), port, Map.of());
    try (var flink = new Standalone(folder)) {
      topics = TestTopics.on(Connection.to(broker.bootstrap()), "cluster");
      // Rows first, so that the job meets the race that a replay from the start brings.
      sendPart();
      Program.brief(
              folder,
              "define",
              "--config",
              config(2, "heap"),
              Files.writeString(folder.resolve("definitions.yaml"), DEFINITIONS))
          .succeeds();
      String job = flink.submit(config(2, "heap"));
      topics.expect(expected);

      sendPart();
      flink.killAndReplaceTaskManager();
      topics.expect(expected);

      sendPart();
      broker.close();
      broker = new Broker(folder.resolve("kafka"), port, Map.of());
      sendPart();
      topics.expect(expected);

      for (Object[] next : new Object[][] {{3, "rocksdb"}, {1, "heap"}}) {
        String savepoint = flink.stop(job);
        sendPart();
        job = flink.submit(config((int) next[0], (String) next[1]), "--fromSavepoint", savepoint);
        topics.expect(expected);
      }
      assertThat(topics.read(topics.topics().deadLetters())).isEmpty();
      assertThat(
              Rows.ids(
                      Rows.lines(
                          Program.brief(
                                  folder,
                                  "audit",
                                  "--experiments",
                                  "definitions.yaml",
                                  "--experiment",
                                  "e",
                                  "-")
                              .input(Rows.jsonLines(rows))
                              .succeeds()))
                  .get("e"))
          .isEqualTo(Rows.ids(topics.events()).get("e"));
    } finally {
      broker.close();
    }
  }

  @Test
  void theJobJarHoldsNothingThatFlinkShips() throws IOException {
    Set<String> ours = classes(Standalone.JOB_JAR);
    assertThat(ours)
        .contains("dev/gaavi/job/JobMain.class")
        .noneMatch(name -> name.startsWith("kafka/") || name.startsWith("picocli/"));
    for (Path jar : Standalone.shippedJars()) {
      assertThat(classes(jar).stream().filter(ours::contains)).as(jar.toString()).isEmpty();
    }
  }

  private static Set<String> classes(Path jar) throws IOException {
    try (var zip = new ZipFile(jar.toFile())) {
      return zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .collect(Collectors.toSet());
    }
  }
}
