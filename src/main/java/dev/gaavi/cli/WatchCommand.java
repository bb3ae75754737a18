package dev.gaavi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gaavi.alert.Courier;
import dev.gaavi.alert.Destination;
import dev.gaavi.format.Json;
import dev.gaavi.format.Setting;
import dev.gaavi.format.SettingsReader;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Preflight;
import dev.gaavi.kafka.Secrets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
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

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    JobConfig config = kafka.config();
    List<EventFollower> routes = routes(config);
    Preflight.require(config.kafka(), List.of(config.topics().events()));
    ExecutorService threads =
        Executors.newCachedThreadPool(BasicThreadFactory.builder().daemon(true).build());
    var followers = new ExecutorCompletionService<EventFollower>(threads);
    for (EventFollower route : routes) {
      followers.submit(
          () -> {
            route.follow(config, once);
            return route;
          });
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

  private List<EventFollower> routes(JobConfig config) {
    List<EventFollower> routes = new ArrayList<>();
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
          new EventFollower(
              new Courier(destination, sent, Terminal::note),
              group == null ? own : first ? group : group + "-alertmanager",
              first ? new EventScreen() : null));
    }
    return routes.isEmpty() ? List.of(new EventFollower(null, group, new EventScreen())) : routes;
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
}
