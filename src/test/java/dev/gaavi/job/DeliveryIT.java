package dev.gaavi.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.JobConfigReader;
import dev.gaavi.kafka.Preflight;
import dev.gaavi.kafka.Topics;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.sandbox.EmbeddedJob;
import dev.gaavi.support.Await;
import dev.gaavi.support.JobMetrics;
import dev.gaavi.support.Rows;
import dev.gaavi.support.TestTopics;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ways to lose an event, or to raise a false alarm about one, on a real broker. */
public class DeliveryIT {
  private static final String DEFINITION =
      Rows.define("bound_every: 100", "name: t, outcome: y, equals: 0.9");
  private static final List<ObjectNode> ROWS = Rows.abTest(1, 400, 0);

  @TempDir static Path folder;
  private static Broker broker;
  private static Connection kafka;
  private static Admin admin;

  @BeforeAll
  static void startBroker() throws Exception {
    broker =
        new Broker(
            folder.resolve("kafka"),
            0,
            Map.of("transaction.abort.timed.out.transaction.cleanup.interval.ms", "200"));
    kafka = Connection.to(broker.bootstrap());
    admin = kafka.admin();
    Files.writeString(folder.resolve("definitions.yaml"), DEFINITION);
  }

  @AfterAll
  static void stopBroker() {
    admin.close();
    broker.close();
  }

  private static EmbeddedJob start(
      String name, String settings, String interval, Map<String, String> flink) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve(name + ".yaml"),
            settings
                + "\nexperiments: definitions.yaml\ncheckpoints: {dir: "
                + name
                + ", interval: "
                + interval
                + "}");
    JobConfig config = Preflight.settle(JobConfigReader.read(file));
    Map<String, String> options = new HashMap<>(flink);
    options.put(JobMetrics.OPTION, JobMetrics.class.getName());
    var job = new EmbeddedJob(config.with(config.experiments(), options));
    job.awaitRunning(System.err::println);
    return job;
  }

  private static boolean hasOpenTransaction(String name) throws Exception {
    return admin.listTransactions().all().get().stream()
        .anyMatch(
            found ->
                found.transactionalId().startsWith(name)
                    && found.state() == TransactionState.ONGOING);
  }

  private static void awaitCheckpoints(int count) throws Exception {
    var completed = (Gauge<?>) JobMetrics.newest("numberOfCompletedCheckpoints");
    long before = (Long) completed.getValue();
    Await.until("checkpoints", () -> (Long) completed.getValue() >= before + count);
  }

  @Test
  void checkpointsThatFailUntilTheTransactionTimesOutLoseNothing() throws Exception {
    TestTopics topics = TestTopics.on(kafka, "expiring");
    try (var job =
        start(
            "expiring",
            topics.config("expiring") + "producer: {transaction.timeout.ms: 5000}",
            "200ms",
            Map.of(
                "execution.checkpointing.timeout",
                "2 s",
                "execution.checkpointing.tolerable-failed-checkpoints",
                "10000"))) {
      awaitCheckpoints(1);
      // A file where its folder belongs fails a checkpoint.
      Path own = folder.resolve("expiring").toFile().listFiles()[0].toPath();
      List<Path> obstacles = new ArrayList<>();
      for (int number = 1000; !Files.exists(own.resolve("chk-" + number)) && number > 0; number--) {
        own.resolve("chk-" + number).toFile().createNewFile();
        obstacles.add(own.resolve("chk-" + number));
      }
      topics.send("e", ROWS);
      Await.until("a transaction", () -> hasOpenTransaction("expiring"));
      Await.until("its timeout", () -> !hasOpenTransaction("expiring"));
      obstacles.forEach(obstacle -> obstacle.toFile().delete());
      awaitCheckpoints(3);
      job.awaitRunning(System.err::println);
      assertThat(Rows.where(topics.events(), "type", "rejection")).hasSize(1);
      topics.expect(Rows.replay(DEFINITION, ROWS));
    }
  }

  @Test
  void aCleanUpgradeCountsNoFailedCommitAndKeepsItsSavepoint() throws Exception {
    TestTopics topics = TestTopics.on(kafka, "upgrade");
    Path savepoint;
    try (var job =
        start(
            "upgrade",
            topics.config("upgrade"),
            "10m",
            Map.of("execution.checkpointing.min-pause", "10 min"))) {
      topics.send("e", ROWS);
      Await.until("a transaction", () -> hasOpenTransaction("upgrade"));
      savepoint = Path.of(URI.create(job.stop()));
    }
    try (var job = start("upgrade", topics.config("upgrade"), "100ms", Map.of())) {
      awaitCheckpoints(3);
      topics.expect(Rows.replay(DEFINITION, ROWS));
      assertThat(job.resumedFrom()).isPresent();
      assertAll(
          () -> assertThat(((Counter) JobMetrics.newest("failedCommittables")).getCount()).isZero(),
          () -> assertThat(savepoint.resolve("_metadata")).exists());
    }
  }

  private static void define(String topic, int partition, long time, String id, String test)
      throws Exception {
    try (var producer =
        new KafkaProducer<>(
            kafka.producerProperties(Map.of()), new StringSerializer(), new StringSerializer())) {
      producer
          .send(
              new ProducerRecord<>(
                  topic,
                  partition,
                  time,
                  id,
                  "{bound_every: 100, tests: [{name: " + test + ", outcome: y, equals: 0.35}]}"))
          .get();
    }
  }

  /** Sends rows, and gives the name of the test that they met. */
  private static String met(TestTopics topics, String id) throws Exception {
    topics.send(id, ROWS.subList(0, 100));
    return nextTest(topics, id);
  }

  private static String nextTest(TestTopics topics, String id) throws Exception {
    Await.until(
        "an event of " + id, () -> !Rows.where(topics.events(), "experiment", id).isEmpty());
    return Rows.where(topics.events(), "experiment", id).get(0).path("test").asText();
  }

  @Test
  void withoutPreflightAFileDoesNotHideTheTopic() throws Exception {
    Broker.createTopics(kafka, Topics.DEFAULT, 1);
    define(Topics.DEFAULT.definitions(), 0, System.currentTimeMillis(), "e", "published");
    try (var ignored =
        start(
            "unchecked",
            "preflight: false\nkafka: {bootstrap.servers: '" + broker.bootstrap() + "'}",
            "100ms",
            Map.of())) {
      assertThat(met(new TestTopics(kafka, Topics.DEFAULT), "e")).isEqualTo("published");
    }
  }

  @Test
  void theNewestDefinitionHoldsAcrossPartitionsAndWhenTheTopicIsMadeAnew() throws Exception {
    String topic = "anew-experiments";
    admin.createTopics(List.of(new NewTopic(topic, 2, (short) 1))).all().get();
    Await.until("the topic", () -> admin.listTopics().names().get().contains(topic));
    TestTopics topics = TestTopics.on(kafka, "anew");
    long now = System.currentTimeMillis();
    for (int partition = 0; partition < 2; partition++) {
      define(topic, partition, now - 1, "p" + partition, "older");
      define(topic, 1 - partition, now, "p" + partition, "newer");
    }
    define(topic, 0, now, "e", "known");
    define(topic, 0, now, "kept", "kept");
    try (var ignored = start("anew", topics.config("anew"), "100ms", Map.of())) {
      assertThat(List.of(met(topics, "p0"), met(topics, "p1"))).containsOnly("newer");

      admin.deleteTopics(List.of(topic)).all().get();
      Await.until("the deletion", () -> !admin.listTopics().names().get().contains(topic));
      topics.send("e", ROWS.subList(0, 100));
      var unread = (Gauge<?>) JobMetrics.newest("definitions_unread_seconds");
      Await.until("the gauge", () -> (Long) unread.getValue() > 0);
      assertThat(Rows.where(topics.events(), "experiment", "e")).isEmpty();

      Broker.createTopics(kafka, topics.topics(), 4);
      assertThat(nextTest(topics, "e")).isEqualTo("known");
      define(topic, 0, now, "later", "later");
      assertThat(List.of(met(topics, "later"), met(topics, "kept")))
          .containsExactly("later", "kept");
    }
  }
}
