package dev.gaavi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.alert.Courier;
import dev.gaavi.alert.Destination;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import dev.gaavi.format.Setting;
import dev.gaavi.format.SettingsReader;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Preflight;
import dev.gaavi.kafka.Secrets;
import dev.gaavi.kafka.TopicReader;
import dev.gaavi.report.Findings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description =
        "Follows the events topic: a live table on a terminal, JSON Lines in a pipe. It can forward"
            + " rejections and warnings.",
    footer = {
      "%nExamples:",
      "  gaavi watch --bootstrap 127.0.0.1:9092",
      "  gaavi watch --config job.yaml --alertmanager http://127.0.0.1:9093",
      "  gaavi watch --config job.yaml --webhook '$${env:HOOK_URL}'"
    })
final class WatchCommand implements Callable<Integer> {
  /**
   * One reader of the topic. Each destination has its own, so that a dead one holds up no other.
   */
  private record Route(@Nullable Courier courier, @Nullable String group, boolean shown) {}

  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int TABLE_LINES = 30;
  private static final int SENTENCES = 6;

  @Mixin private final KafkaOptions kafka = new KafkaOptions();

  @Option(
      names = "--webhook",
      paramLabel = "URL",
      description = "POST each rejection and warning here, at least once.")
  private @Nullable String webhook;

  @Option(
      names = "--alertmanager",
      paramLabel = "URL",
      description = "Raise them in this Alertmanager, at least once.")
  private @Nullable String alertmanager;

  @Option(
      names = "--header",
      paramLabel = "'NAME: VALUE'",
      description =
          "Send this header too; with both destinations, to the webhook only. Here and in a URL,"
              + " $${env:NAME} and $${file:/path} stand for secrets.")
  private List<String> headers = List.of();

  @Option(
      names = "--firing-for",
      paramLabel = "TIME",
      description = "How long an alert fires in Alertmanager. Default: 7d.")
  private String firingFor = "7d";

  @Option(
      names = "--group",
      paramLabel = "ID",
      description =
          "The consumer group that remembers what was delivered. Default: one for each destination,"
              + " and none when nothing is forwarded.")
  private @Nullable String group;

  @Option(names = "--once", description = "Stop at the present end of the topic.")
  private boolean once;

  private final Findings findings = new Findings();

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    JobConfig config = kafka.config();
    List<Route> routes = routes(config);
    Preflight.require(config.kafka(), List.of(config.topics().events()));
    ExecutorService threads =
        Executors.newCachedThreadPool(BasicThreadFactory.builder().daemon(true).build());
    var followers = new ExecutorCompletionService<Route>(threads);
    for (Route route : routes) {
      followers.submit(() -> follow(config, route));
    }
    try {
      for (int left = routes.size(); left > 0; left--) {
        followers.take().get();
      }
    } finally {
      threads.shutdownNow();
    }
    return 0;
  }

  private Route follow(JobConfig config, Route route) throws InterruptedException {
    try (var reader = new TopicReader(config.kafka(), config.topics().events(), route.group())) {
      Map<TopicPartition, Long> ends = reader.ends(PATIENCE);
      draw(route);
      for (long polls = 1; !once || !reader.reached(ends, PATIENCE); polls++) {
        try {
          if (take(reader.poll(), route) && route.group() != null) {
            reader.commit();
          }
          // This takes up partitions that were added, and notices a broker that has gone.
          if (polls % 100 == 0) {
            reader.ends(PATIENCE);
          }
        } catch (RetriableException e) {
          if (once) {
            throw e;
          }
          Terminal.note("Kafka does not answer; trying again: " + e.getMessage());
        }
      }
    }
    return route;
  }

  private List<Route> routes(JobConfig config) {
    List<Route> routes = new ArrayList<>();
    for (Destination destination : destinations()) {
      boolean first = routes.isEmpty();
      String own =
          config.name()
              + "-watch-"
              + Json.sha256(List.of(destination.address()).toString().getBytes(UTF_8))
                  .substring(0, 8);
      // One destination's token must not go to the other.
      List<String> sent = first ? headers.stream().map(Secrets::resolve).toList() : List.of();
      routes.add(
          new Route(
              new Courier(destination, sent, Terminal::note),
              group == null ? own : first ? group : group + "-alertmanager",
              first));
    }
    return routes.isEmpty() ? List.of(new Route(null, group, true)) : routes;
  }

  private List<Destination> destinations() {
    List<Destination> destinations = new ArrayList<>();
    if (webhook != null) {
      destinations.add(new Destination.Webhook(Destination.parse(Secrets.resolve(webhook))));
    }
    if (alertmanager != null) {
      destinations.add(
          new Destination.Alertmanager(
              Destination.parse(Secrets.resolve(alertmanager)),
              SettingsReader.parse("--firing-for: " + Setting.quoted(firingFor), "the call")
                  .get("--firing-for")
                  .duration()));
    }
    return destinations;
  }

  /** Shows and delivers a batch, and says whether it held anything. */
  private boolean take(ConsumerRecords<byte[], byte[]> records, Route route)
      throws InterruptedException {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      JsonNode event = Findings.parse(record.value()).orElse(null);
      if (route.shown()) {
        show(record, event);
      }
      if (event != null && route.courier() != null) {
        route.courier().deliver(event);
      }
    }
    if (!records.isEmpty()) {
      draw(route);
    }
    return !records.isEmpty();
  }

  private void show(ConsumerRecord<byte[], byte[]> record, @Nullable JsonNode event) {
    if (event == null) {
      Terminal.note(
          "The record at partition "
              + record.partition()
              + ", offset "
              + record.offset()
              + " is not an event.");
    } else if (Terminal.outIsTerminal()) {
      findings.add(event);
    } else {
      Terminal.print(Json.line(event));
    }
  }

  private void draw(Route route) {
    if (route.shown() && Terminal.outIsTerminal()) {
      List<String> lines = EventTable.lines(findings);
      Terminal.OUT.print("\033[H\033[2J");
      lines.stream().limit(TABLE_LINES).forEach(Terminal.OUT::println);
      Terminal.OUT.println(
          lines.size() > TABLE_LINES
              ? "and " + Wording.count(lines.size() - TABLE_LINES) + " more"
              : "");
      EventTable.sentences(findings).stream().limit(SENTENCES).forEach(Terminal.OUT::println);
      Terminal.flush();
    }
  }
}
