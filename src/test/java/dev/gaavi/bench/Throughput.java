package dev.gaavi.bench;

import dev.gaavi.support.JobMetrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The real job beside the release and a pass-through, on the same records in a real broker. */
public final class Throughput {
  private record Case(String name, int experiments, int records) {}

  private static final List<Case> FULL =
      List.of(
          new Case("hot", 1, 2_500_000),
          new Case("eight", 8, 2_000_000),
          new Case("young", 1000, 2_000_000));
  private static final List<Case> QUICK =
      List.of(
          new Case("hot", 1, 750_000),
          new Case("eight", 8, 600_000),
          new Case("young", 125, 250_000));

  private static final Duration WARM_UP = Duration.ofSeconds(40);
  private static final String RATE = "%,9.0f records/s";

  private final Map<String, Contender> builds = new LinkedHashMap<>();
  private final boolean quick;
  private int jobs;

  private Throughput(boolean quick) throws IOException {
    this.quick = quick;
    // A second process would need a minute to warm up.
    for (Build build : quick ? List.of(Build.PRESENT) : Build.all()) {
      builds.put(build.name(), new Contender(build));
    }
  }

  public static void main(String[] names) throws Exception {
    boolean quick = List.of(names).contains("quick");
    var benchmark = new Throughput(quick);
    try {
      List<String> standard =
          quick ? List.of("young", "hot", "eight") : List.of("rows", "young", "hot", "eight");
      for (String name : names.length == 0 || quick ? standard : List.of(names)) {
        if (name.equals("rows")) {
          benchmark.firstRows("first rows", "");
          benchmark.firstRows("of a contrast", Workload.ARM);
        } else {
          benchmark.run(
              (quick ? QUICK : FULL)
                  .stream().filter(known -> known.name.equals(name)).findFirst().orElseThrow());
        }
      }
    } finally {
      benchmark.builds.values().forEach(Contender::close);
    }
    System.exit(0);
  }

  private void firstRows(String title, String keys) throws Exception {
    var rounds = new Rounds();
    for (Map.Entry<String, Contender> build : builds.entrySet()) {
      build.getValue().firstRows(keys, 300, 2000);
      rounds.add(build.getKey(), () -> build.getValue().firstRows(keys, 30, 2000));
    }
    rounds.run(9).print(title, "%9.1f us a row", Build.RELEASE);
  }

  private void run(Case load) throws Exception {
    try (var testbed = new Testbed()) {
      testbed.publish(load.experiments, load.records);
      Contender present = builds.get(Build.PRESENT.name());
      var compared =
          new Rounds()
              .add("reading", () -> present.rate(config(testbed, "", "heap"), load.records, true));
      for (Map.Entry<String, Contender> build : builds.entrySet()) {
        warmUp(build.getValue(), testbed, load);
        compared.add(
            build.getKey(),
            () -> build.getValue().rate(config(testbed, "", "heap"), load.records, false));
      }
      present.rate(config(testbed, "", "heap"), load.records, true);
      compared.run(3).print(load.name, RATE, "reading", Build.RELEASE);
      if (!quick) {
        new Rounds()
            .add(
                "on RocksDB",
                () -> present.rate(config(testbed, "", "rocksdb"), load.records, false))
            .add(
                "a contrast",
                () -> present.rate(config(testbed, Workload.ARM, "heap"), load.records, false))
            .run(1)
            .print(load.name, RATE);
      }
    }
  }

  /** Young and old monitors take different paths, and the compiler needs time for each. */
  private void warmUp(Contender build, Testbed testbed, Case load) throws IOException {
    long start = System.nanoTime();
    do {
      build.rate(config(testbed, "", "heap"), load.records, false);
    } while (!quick && System.nanoTime() - start < WARM_UP.toNanos());
  }

  /** A job of its own name, so that it reads every record again. */
  private Path config(Testbed testbed, String keys, String backend) throws IOException {
    Files.writeString(testbed.folder.resolve("definitions.yaml"), Workload.definitions(10, keys));
    return Files.writeString(
        testbed.folder.resolve("job.yaml"),
        """
        name: job%d
        kafka: {bootstrap.servers: '%s'}
        experiments: definitions.yaml
        checkpoints: {dir: job%1$d, interval: 2s}
        state_backend: %s
        parallelism: 2
        flink: {restart-strategy.type: none, %s: %s}
        """
            .formatted(
                ++jobs,
                testbed.kafka.bootstrap(),
                backend,
                JobMetrics.OPTION,
                JobMetrics.class.getName()));
  }
}
