package dev.gaavi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.format.Json;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.Publisher;
import dev.gaavi.kafka.Topics;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Await;
import dev.gaavi.support.Program;
import dev.gaavi.support.Receiver;
import dev.gaavi.support.Rows;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchIT {
  private static final List<JsonNode> EVENTS =
      Rows.replay(
          Rows.define(
              Rows.FEATURES.replace("x2", "x9") + ", " + Rows.ARM,
              "name: t, outcome: y, equals: 0"),
          Rows.abTest(1, 3000, 0.3));

  @TempDir static Path folder;
  private static Broker broker;

  @BeforeAll
  static void publishEvents() throws Exception {
    broker = new Broker(folder.resolve("kafka"), 0, Map.of());
    Broker.createTopics(Connection.to(broker.bootstrap()), Topics.DEFAULT, 4);
    try (var publisher = new Publisher(Connection.to(broker.bootstrap()))) {
      publisher.send(Topics.DEFAULT.events(), "e", "not an event".getBytes(UTF_8));
      for (JsonNode event : EVENTS) {
        publisher.send(Topics.DEFAULT.events(), "e", Rows.bytes(event));
      }
    }
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static Program watch(Object... options) throws IOException {
    return Program.gaavi(folder, "watch", "--bootstrap", broker.bootstrap(), "--once", options);
  }

  @Test
  void aPipeGetsEveryEvent() throws Exception {
    assertThat(Rows.lines(watch().succeeds())).isEqualTo(EVENTS);
  }

  @Test
  void anAlertIsRetriedAndItsOffsetIsCommittedOnlyOnceDelivered() throws Exception {
    var refusals = new AtomicInteger();
    var down = new AtomicBoolean(true);
    List<String> received = new CopyOnWriteArrayList<>();
    Receiver.Answer answer =
        request -> {
          String type = Json.MAPPER.readTree(request.getRequestBody()).path("type").asText();
          if (down.get()) {
            refusals.incrementAndGet();
            return 503;
          }
          received.add(type + " " + request.getRequestHeaders().getFirst("X-Team"));
          return 204;
        };
    try (var server = new Receiver(answer)) {
      Object[] hook = {"--webhook", server.url("/secret-token"), "--header", "X-Team: risk"};
      try (Program killed = watch(hook)) {
        Await.until("retries", () -> refusals.get() >= 3);
        assertThat(killed.err()).contains("HTTP 503").doesNotContain("secret-token");
      }
      down.set(false);
      watch(hook).succeeds();
      watch(hook).succeeds();
      assertThat(received).containsExactly("warning risk", "rejection risk");
    }
  }

  @Test
  void aDeadDestinationHoldsUpNoOtherAndSharesNoHeaderWithIt() throws Exception {
    List<String> received = new CopyOnWriteArrayList<>();
    Receiver.Answer answer =
        request -> {
          received.add(
              request.getRequestURI() + " " + request.getRequestHeaders().getFirst("X-Token"));
          return 200;
        };
    try (var dead = new Receiver(request -> 503);
        var alive = new Receiver(answer);
        Program both =
            watch(
                "--webhook",
                dead.url("/"),
                "--header",
                "X-Token: t",
                "--alertmanager",
                alive.url("/?tenant=a"))) {
      Await.until("both alerts", () -> received.size() == 2);
      assertThat(received).as(both.err()).containsOnly("/api/v2/alerts?tenant=a null");
    }
  }

  @Test
  void alertmanagerKeepsTheAlertsFiring() throws Exception {
    String address = "127.0.0.1:" + Broker.freePort(0);
    Files.writeString(
        folder.resolve("alertmanager.yaml"),
        "route: {receiver: nobody}\nreceivers: [{name: nobody}]");
    try (Program alertmanager =
        Program.tool(
            folder,
            "prometheus-alertmanager",
            "--config.file=alertmanager.yaml",
            "--storage.path=alerts",
            "--web.listen-address=" + address,
            "--cluster.listen-address=")) {
      watch("--alertmanager", "http://" + address).succeeds();
      JsonNode alerts =
          Rows.json(
              HttpClient.newHttpClient()
                  .send(
                      HttpRequest.newBuilder(URI.create("http://" + address + "/api/v2/alerts"))
                          .build(),
                      HttpResponse.BodyHandlers.ofString())
                  .body());
      assertThat(alerts.findValuesAsText("alertname"))
          .as(alertmanager.err())
          .containsExactlyInAnyOrder("GaaviRejection", "GaaviWarning");
      assertThat(alerts.findValuesAsText("endsAt"))
          .allSatisfy(
              end ->
                  assertThat(Instant.parse(end)).isAfter(Instant.now().plus(Duration.ofDays(6))));
    }
  }
}
