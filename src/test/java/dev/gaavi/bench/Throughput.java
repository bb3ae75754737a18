package dev.gaavi.bench;

import dev.gaavi.format.Definitions;
import dev.gaavi.job.JobMain;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Publisher;
import dev.gaavi.kafka.Topics;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.sandbox.EmbeddedJob;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.apache.commons.io.FileUtils;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** The real job beside two pass-throughs, on the same records in a real broker. */
public final class Throughput {
  private record Case(String name, int experiments, long records, Map<String, String> variants) {}

  private static final String ROCKS = "RocksDB";
  private static final List<Case> CASES =
      List.of(
          new Case(
              "hot",
              1,
              10_000_000,
              variants("default", "", ROCKS, "", "contrast", Workload.ARM, "unit", "unit: user,")),
          new Case(
              "eight",
              8,
              10_000_000,
              variants("default", "", ROCKS, "", "contrast", Workload.ARM, "unit", "unit: user,")),
          new Case("young", 1000, 2_000_000, variants("default", "")),
          new Case("10000", 10_000, 3_000_000, variants("default", "")),
          new Case("100000", 100_000, 1_000_000, variants(ROCKS, "")));

  private final Path folder;
  private final Connection kafka;
  private int jobs;

  private Throughput(Path folder, Connection kafka) {
    this.folder = folder;
    this.kafka = kafka;
  }

  private static Map<String, String> variants(String... pairs) {
    Map<String, String> variants = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      variants.put(pairs[i], pairs[i + 1]);
    }
    return variants;
  }

  public static void main(String[] names) throws Exception {
    List<String> chosen = names.length == 0 ? List.of("hot", "eight", "young") : List.of(names);
    System.out.printf(
        "%-12s %-22s %12s %10s %10s%n", "case", "job", "records/s", "of reading", "of copying");
    for (String name : chosen) {
      Path folder = Files.createTempDirectory("gaavi-benchmark");
      try (var broker = new Broker(folder.resolve("kafka"), 0, Map.of())) {
        new Throughput(folder, Connection.to(broker.bootstrap()))
            .run(
                CASES.stream()
                    .filter(known -> known.name().equals(name))
                    .findFirst()
                    .orElseThrow());
      } finally {
        FileUtils.deleteDirectory(folder.toFile());
      }
    }
    System.exit(0);
  }

  private void run(Case load) throws Exception {
    Broker.createTopics(kafka, Topics.DEFAULT, 4);
    var random = new SplittableRandom(1);
    try (var publisher = new Publisher(kafka)) {
      for (long i = 0; i < load.records(); i++) {
        publisher.send(
            Topics.DEFAULT.observations(),
            "e" + i % load.experiments(),
            Workload.record(random, i, load.experiments()));
      }
    }
    boolean compared = load.experiments() <= 1000;
    // The first run warms the JIT and the page cache, and the better of the two counts.
    double reading =
        compared ? Math.max(passThrough(load, 100_000), passThrough(load, 100_000)) : Double.NaN;
    double copying = compared ? passThrough(load, 1) : Double.NaN;
    ObjDoubleConsumer<String> print =
        (job, rate) ->
            System.out.printf(
                "%-12s %-22s %,12.0f %10.2f %10.2f%n",
                load.name(), job, rate, rate / reading, rate / copying);
    if (compared) {
      print.accept("pass-through, reading", reading);
      print.accept("pass-through, copying", copying);
    }
    for (Map.Entry<String, String> variant : load.variants().entrySet()) {
      JobConfig config =
          config(variant.getValue(), variant.getKey().equals(ROCKS), compared ? 1 : 20);
      print.accept(
          variant.getKey(),
          rate(config, environment -> JobMain.build(environment, config), load.records()));
    }
  }

  private double passThrough(Case load, int writeEvery) throws Exception {
    JobConfig config = config("", false, 1);
    return rate(
        config,
        environment -> JobMain.build(environment, config, new PassThrough(writeEvery)),
        writeEvery == 1 ? Math.min(load.records(), 1_500_000) : load.records());
  }

  private JobConfig config(String keys, boolean rocks, int checkpointSeconds) {
    String name = "job" + ++jobs;
    Map<String, String> flink =
        Map.of(
            EmbeddedJob.CHECKPOINTS,
            "file://" + folder.resolve(name),
            "execution.checkpointing.interval",
            checkpointSeconds + " s",
            "execution.checkpointing.min-pause",
            checkpointSeconds + " s",
            "parallelism.default",
            "2",
            "state.backend.type",
            rocks ? "rocksdb" : "hashmap",
            "restart-strategy.type",
            "none");
    return new JobConfig(
            name,
            kafka,
            Topics.DEFAULT,
            List.of(),
            JobConfig.Following.YES,
            "earliest",
            flink,
            JobConfig.Limits.DEFAULT,
            true)
        .with(Definitions.parse(Workload.definitions(10, keys)), Map.of());
  }

  /** Records over time, from the job's start to the last checkpoint at which it still had work. */
  private double rate(JobConfig config, Consumer<StreamExecutionEnvironment> graph, long records)
      throws Exception {
    try (var job = new EmbeddedJob(config, graph);
        Admin admin = kafka.admin()) {
      job.awaitRunning(System.err::println);
      long start = System.nanoTime();
      double rate = 0;
      for (long done = 0; done < records; ) {
        Thread.sleep(100);
        job.check(System.err::println);
        long committed =
            admin
                .listConsumerGroupOffsets(config.name())
                .partitionsToOffsetAndMetadata()
                .get()
                .values()
                .stream()
                .mapToLong(OffsetAndMetadata::offset)
                .sum();
        if (committed > done && (committed < records || done < 0.7 * records)) {
          rate = committed * 1e9 / (System.nanoTime() - start);
        }
        done = committed;
      }
      return rate;
    }
  }
}
