package dev.gaavi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.Topics;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Program;
import dev.gaavi.support.Rows;
import dev.gaavi.support.TestTopics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run} against a broker that asks for a password. */
class SecuredBrokerIT {
  private static final String PASSWORD = "correct-horse-battery";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"gaavi\""
          + " password=\"%s\"%s;";
  private static final String DEFINITIONS =
      Rows.define(Rows.FEATURES + ", " + Rows.ARM, "name: t, outcome: y, equals: 0");

  @TempDir static Path folder;
  private static Broker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker =
        new Broker(
            folder.resolve("kafka"),
            0,
            Map.of(
                "listener.security.protocol.map",
                "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "sasl.mechanism.inter.broker.protocol",
                "PLAIN",
                "listener.name.clients.plain.sasl.jaas.config",
                LOGIN.formatted(PASSWORD, " user_gaavi=\"" + PASSWORD + "\"")));
    Files.writeString(folder.resolve("e.yaml"), DEFINITIONS);
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static Connection connection(String address, String password) {
    return new Connection(
        Map.of(
            "bootstrap.servers",
            address,
            "security.protocol",
            "SASL_PLAINTEXT",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            LOGIN.formatted(password, "")),
        Map.of(),
        Map.of());
  }

  private static Program run(TestTopics topics) throws IOException {
    Path config =
        Files.writeString(
            Files.createTempFile(folder, "job", ".yaml"),
            topics.config("secured")
                + "experiments: e.yaml\n"
                + "state_backend: rocksdb\n"
                + "checkpoints: {dir: state, interval: 500ms}");
    return Program.start(
        folder,
        topics.topics().equals(Topics.DEFAULT) ? Map.of() : Map.of("GAAVI_LOG", "info"),
        Program.java(),
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        "dev.gaavi.cli.Main",
        "run",
        "--config",
        config);
  }

  @Test
  @Tag("long")
  void runResumesAfterAKillAndAfterAStopAndLeaksNothing() throws Exception {
    TestTopics topics =
        TestTopics.on(
            connection(
                broker.bootstrap(),
                "${file:" + Files.writeString(folder.resolve("password"), PASSWORD + "\n") + "}"),
            "secured");
    List<ObjectNode> rows =
        Rows.changed(Rows.abTest(1, 4000, 0.3), row -> row.put("note", "private-remark"));
    // The third start resumes from an incremental checkpoint that was built on another job's files.
    for (int part = 1; part <= 4; part++) {
      topics.send("e", rows.subList(1000 * (part - 1), 1000 * part));
      try (Program job = run(topics)) {
        job.awaitOutput("ready");
        topics.expect(Rows.replay(DEFINITIONS, rows.subList(0, 1000 * part)));
        if (part == 3) {
          job.terminate();
        }
        assertThat(job.err().contains("Resuming from")).isEqualTo(part > 1);
        assertThat(job.err().contains("Stopped, with the state in")).isEqualTo(part == 3);
        assertThat(job.err()).contains("INFO").doesNotContain(PASSWORD, "private-remark");
      }
    }
  }

  @Test
  void whatIsWrongIsSaidInOneLine() throws Exception {
    Map<Connection, String> causes =
        Map.of(
            connection(broker.bootstrap(), "wrong-guess"),
            "refused the credentials",
            connection(broker.bootstrap(), PASSWORD),
            "has no topic gaavi-observations",
            connection("127.0.0.1:" + Broker.freePort(0), PASSWORD),
            "did not answer");
    // Together, since they mostly wait.
    Map<Program, String> runs = new HashMap<>();
    for (Map.Entry<Connection, String> cause : causes.entrySet()) {
      runs.put(run(new TestTopics(cause.getKey(), Topics.DEFAULT)), cause.getValue());
    }
    for (Map.Entry<Program, String> cause : runs.entrySet()) {
      assertThat(cause.getKey().fails(1))
          .hasLineCount(1)
          .contains(cause.getValue())
          .doesNotContain(PASSWORD, "wrong-guess");
    }
    assertThat(
            run(new TestTopics(
                    connection(broker.bootstrap(), "${env:NOT_SET_ANYWHERE}"), Topics.DEFAULT))
                .fails(2))
        .contains("NOT_SET_ANYWHERE is not set");
  }
}
