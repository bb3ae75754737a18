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
          "Send this header too. Here and in a URL, $${env:NAME} and $${file:/path} stand for"
              + " secrets.")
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
  public Integer call() throws IOException, InterruptedException {
    JobConfig config = kafka.config();
    List<Destination> destinations = destinations();
    List<Courier> couriers =
        destinations.stream()
            .map(
                destination ->
                    new Courier(
                        destination,
                        headers.stream().map(Secrets::resolve).toList(),
                        Terminal::note))
            .toList();
    String remembered =
        group != null || destinations.isEmpty()
            ? group
            : config.name()
                + "-watch-"
                + Json.sha256(
                        destinations.stream()
                            .map(Destination::address)
                            .toList()
                            .toString()
                            .getBytes(UTF_8))
                    .substring(0, 8);
    Preflight.require(config.kafka(), List.of(config.topics().events()));
    try (var reader = new TopicReader(config.kafka(), config.topics().events(), remembered)) {
      Map<TopicPartition, Long> ends = reader.ends(PATIENCE);
      draw();
      for (long polls = 1; !once || !reader.reached(ends, PATIENCE); polls++) {
        try {
          if (take(reader.poll(), couriers) && remembered != null) {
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
    return 0;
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
  private boolean take(ConsumerRecords<byte[], byte[]> records, List<Courier> couriers)
      throws InterruptedException {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      JsonNode event = Findings.parse(record.value()).orElse(null);
      if (event == null) {
        Terminal.note(
            "The record at partition "
                + record.partition()
                + ", offset "
                + record.offset()
                + " is not an event.");
        continue;
      }
      if (Terminal.outIsTerminal()) {
        findings.add(event);
      } else {
        Terminal.print(Json.line(event));
      }
      for (Courier courier : couriers) {
        courier.deliver(event);
      }
    }
    if (!records.isEmpty()) {
      draw();
    }
    return !records.isEmpty();
  }

  private void draw() {
    if (Terminal.outIsTerminal()) {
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
