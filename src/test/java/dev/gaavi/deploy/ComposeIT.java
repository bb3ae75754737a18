package dev.gaavi.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.Topics;
import dev.gaavi.support.Rows;
import dev.gaavi.support.TestTopics;
import dev.gaavi.support.Web;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComposeIT {
  @Test
  @Tag("long")
  void theComposeFileRunsToARejectionAndItsAlert(@TempDir Path folder) throws Exception {
    var compose = new LocalCompose(folder);
    try (var processes = new Processes()) {
      processes.add("prometheus", compose.prometheus());
      processes.add("kafka", compose.kafka());
      processes.await("a healthy broker", () -> compose.healthCheck("kafka").exit() == 0);
      compose.topics().succeeds();
      processes.add("feed", compose.feed());
      processes.add("jobmanager", compose.flink("jobmanager"));
      processes.add("taskmanager", compose.flink("taskmanager"));

      var fromTheHost =
          new TestTopics(
              Connection.to("127.0.0.1:" + compose.port("kafka", "9092")), Topics.DEFAULT);
      String api = "http://127.0.0.1:" + compose.port("prometheus", "9090") + "/api/v1/";
      processes.await(
          "the alert",
          () -> Web.json(api + "alerts").findValuesAsText("alertname").contains("GaaviRejection"));
      processes.await(
          "the event", () -> !Rows.where(fromTheHost.events(), "type", "rejection").isEmpty());
      // A target's health is that of its last scrape, which may have come while it was starting.
      processes.await(
          "both targets",
          () -> Web.json(api + "targets").findValuesAsText("health").equals(List.of("up", "up")));
      assertThat(folder.resolve("state/checkpoints")).isNotEmptyDirectory();
      assertThat(processes.listeningAddresses("kafka", "jobmanager", "taskmanager", "prometheus"))
          .containsOnly("127.0.0.1");
    }
  }
}
