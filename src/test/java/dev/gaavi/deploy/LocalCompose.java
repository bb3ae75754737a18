package dev.gaavi.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Program;
import dev.gaavi.support.Schemas;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Starts the Compose file's services as local processes. Commands, environment and mounted files
 * are the file's own, with each host and port moved to 127.0.0.1, and each path into one folder.
 */
final class LocalCompose {
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final Pattern ADDRESS =
      Pattern.compile("(kafka|jobmanager|taskmanager|127\\.0\\.0\\.1|(?<=//)):(\\d+)");

  private final JsonNode services = Manifests.compose().get("services");
  private final Map<String, Integer> ports = new HashMap<>();
  private final Path folder;
  private final FlinkImage flink;

  LocalCompose(Path folder) throws Exception {
    this.folder = folder;
    flink = new FlinkImage(folder);
    Path script = FlinkImage.withParents(folder.resolve("opt/kafka/bin/kafka-topics.sh"));
    Files.writeString(
        script,
        "#!/bin/sh\nexec '%s' -cp '%s' org.apache.kafka.tools.TopicCommand \"$@\"\n"
            .formatted(String.join("' '", Processes.JAVA), CLASS_PATH));
    assertThat(script.toFile().setExecutable(true)).isTrue();
  }

  /** The local port that stands for a service's. */
  int port(String service, String port) {
    return ports.computeIfAbsent(
        service + ":" + port,
        address -> {
          try {
            return Broker.freePort(0);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private String local(String service, String text) {
    return ADDRESS
        .matcher(text)
        .replaceAll(
            found ->
                "127.0.0.1:"
                    + port(services.has(found.group(1)) ? found.group(1) : service, found.group(2)))
        .replaceAll(
            "(?<![\\w.])/(etc|opt|state)/", Matcher.quoteReplacement(folder.toString()) + "$0");
  }

  private List<String> words(String service, String path) {
    return Manifests.words(services.get(service).at(path)).stream()
        .map(word -> local(service, word.replace("$$", "$")))
        .toList();
  }

  private Map<String, String> environment(String service) {
    Map<String, String> environment = Manifests.texts(services.get(service).path("environment"));
    environment.replaceAll((name, value) -> local(service, value));
    return environment;
  }

  private void mount(String service) throws IOException {
    for (String volume : Manifests.words(services.get(service).path("volumes"))) {
      String[] sides = volume.split(":", -1);
      if (sides[0].startsWith("./")) {
        Path source = Path.of(sides[0]);
        try (Stream<Path> files = Files.walk(source)) {
          for (Path file : files.filter(Files::isRegularFile).toList()) {
            Files.writeString(
                FlinkImage.withParents(Path.of(folder + sides[1]).resolve(source.relativize(file))),
                local(service, Files.readString(file)));
          }
        }
      }
    }
  }

  private Program java(Map<String, String> environment, Object... call) throws IOException {
    return Program.start(folder, environment, Processes.JAVA, "-cp", CLASS_PATH, call);
  }

  /** As the image does, Kafka's own wrapper makes the settings from the environment. */
  Program kafka() throws Exception {
    Map<String, String> environment = environment("kafka");
    environment.put("CLUSTER_ID", "Y29tcG9zZS1pbi1hLXRlcw");
    environment.put("KAFKA_LOG_DIRS", folder.resolve("kafka-logs").toString());
    Path config = Files.createDirectories(folder.resolve("opt/kafka/config"));
    Path none = Files.createDirectories(folder.resolve("mounted"));
    Files.writeString(none.resolve("log4j2.yaml"), "");
    Files.writeString(none.resolve("tools-log4j2.yaml"), "");
    java(
            environment,
            "kafka.docker.KafkaDockerWrapper",
            "setup",
            "-D",
            none,
            "-M",
            none,
            "-F",
            config)
        .succeeds();
    return java(Map.of(), "kafka.Kafka", config.resolve("server.properties"));
  }

  Program healthCheck(String service) throws IOException {
    return Program.start(
        folder, Map.of(), words(service, "/healthcheck/test").stream().skip(1).toArray());
  }

  Program topics() throws IOException {
    return Program.start(
        folder,
        environment("topics"),
        words("topics", "/entrypoint").toArray(),
        words("topics", "/command").toArray());
  }

  Program flink(String service) throws IOException {
    mount(service);
    Map<String, String> options =
        Manifests.texts(Schemas.yaml(environment(service).get("FLINK_PROPERTIES")));
    options.replaceAll((key, value) -> services.has(value) ? "127.0.0.1" : value);
    options.compute("metrics.reporter.prom.port", (key, port) -> "" + port(service, port));
    return flink.start(words(service, "/command"), options, environment(service));
  }

  Program feed() throws IOException {
    return java(environment("feed"), "dev.gaavi.cli.Main", words("feed", "/command").toArray());
  }

  Program prometheus() throws IOException {
    mount("prometheus");
    Path config = folder.resolve("etc/prometheus/prometheus.yml");
    // Only so that the test need not wait.
    Files.writeString(
        config, Files.readString(config).replaceAll("_interval: \\w+", "_interval: 1s"));
    return Program.tool(
        folder,
        "prometheus",
        "--config.file=" + config,
        "--web.listen-address=127.0.0.1:" + port("prometheus", "9090"));
  }
}
