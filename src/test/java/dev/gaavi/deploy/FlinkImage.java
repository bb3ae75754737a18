package dev.gaavi.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Program;
import dev.gaavi.support.Schemas;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.container.entrypoint.StandaloneApplicationClusterEntryPoint;
import org.apache.flink.metrics.prometheus.PrometheusReporterFactory;
import org.apache.flink.metrics.reporter.MetricReporterFactory;
import org.apache.flink.runtime.taskexecutor.TaskManagerRunner;
import org.yaml.snakeyaml.Yaml;

/**
 * The job image as a folder: Flink's own jars on the class path, the job jar where the Dockerfile
 * puts it, and the main classes and arguments that the image's scripts choose.
 */
final class FlinkImage {
  private static final String NOT_FLINKS =
      "(flink-connector-kafka|kafka|jackson|smile|snakeyaml-\\d|zstd|scala|picocli).*";

  // What the image's scripts work out from the container's size.
  private static final String MEMORY =
      """
      taskmanager.cpu.cores: 2
      taskmanager.memory.task.heap.size: 512m
      taskmanager.memory.task.off-heap.size: 0m
      taskmanager.memory.framework.heap.size: 128m
      taskmanager.memory.framework.off-heap.size: 128m
      taskmanager.memory.network.min: 64m
      taskmanager.memory.network.max: 64m
      taskmanager.memory.managed.size: 128m
      taskmanager.memory.jvm-metaspace.size: 256m
      taskmanager.memory.jvm-overhead.min: 192m
      taskmanager.memory.jvm-overhead.max: 192m
      """;

  private final Path home;
  private final int rpcPort = Broker.freePort(0);
  private final List<String> classPath = new ArrayList<>();

  FlinkImage(Path folder) throws Exception {
    home = folder.resolve("opt/flink");
    Matcher copy =
        Pattern.compile("COPY .*/gaavi-job.jar /(\\S+)")
            .matcher(Files.readString(Path.of("deploy/Dockerfile")));
    assertThat(copy.find()).isTrue();
    Files.copy(Path.of("target/gaavi-job.jar"), withParents(folder.resolve(copy.group(1))));
    try (Stream<Path> jars = Files.list(Path.of("target/lib").toAbsolutePath())) {
      jars.filter(jar -> !jar.getFileName().toString().matches(NOT_FLINKS))
          .forEach(jar -> classPath.add(jar.toString()));
    }
    classPath.add(origin(StandaloneApplicationClusterEntryPoint.class).toString());
    Path lib = home.resolve("lib");
    String reporter = LoopbackReporter.class.getName().replace('.', '/') + ".class";
    Files.copy(
        origin(LoopbackReporter.class).resolve(reporter), withParents(lib.resolve(reporter)));
    Files.writeString(
        withParents(lib.resolve("META-INF/services/" + MetricReporterFactory.class.getName())),
        LoopbackReporter.class.getName());
    Files.writeString(
        lib.resolve("log4j2.properties"),
        """
        rootLogger = warn, err
        appender.err.type = Console
        appender.err.name = err
        appender.err.target = SYSTEM_ERR
        """);
    classPath.add(lib.toString());
  }

  private static Path origin(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  static Path withParents(Path file) throws IOException {
    Files.createDirectories(file.getParent());
    return file;
  }

  /** {@code command} is the container's, and {@code options} go into Flink's config file. */
  Program start(List<String> command, Map<String, String> options, Map<String, String> environment)
      throws IOException {
    Map<String, String> config = Manifests.texts(Schemas.yaml(MEMORY));
    config.putAll(options);
    config.replaceAll(
        (key, value) ->
            value.replace(
                PrometheusReporterFactory.class.getName(), LoopbackReporter.class.getName()));
    Stream.of(
            "jobmanager.bind-host",
            "rest.address",
            "rest.bind-address",
            "taskmanager.host",
            "taskmanager.bind-host")
        .forEach(key -> config.put(key, "127.0.0.1"));
    config.putAll(
        Map.of(
            "jobmanager.rpc.port",
            "" + rpcPort,
            "rest.port",
            "0",
            "io.tmp.dirs",
            home.toString(),
            "web.tmpdir",
            home.toString()));
    Path conf = Files.createTempDirectory(home, "conf");
    Files.writeString(conf.resolve("config.yaml"), new Yaml().dumpAsMap(config));
    Map<String, String> variables = new HashMap<>(environment);
    variables.putAll(
        Map.of("FLINK_CONF_DIR", conf.toString(), "FLINK_LIB_DIR", home.resolve("lib").toString()));
    Class<?> main =
        Map.of(
                "standalone-job",
                StandaloneApplicationClusterEntryPoint.class,
                "taskmanager",
                TaskManagerRunner.class)
            .get(command.get(0));
    return Program.start(
        home,
        variables,
        Processes.JAVA,
        "-cp",
        String.join(":", classPath),
        main.getName(),
        "--configDir",
        conf,
        command.stream().skip(1).toArray());
  }
}
