package dev.gaavi.bench;

import dev.gaavi.job.JobMain;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.sandbox.EmbeddedJob;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** The real job beside two pass-throughs, on the same records in a real broker. */
public final class Throughput {
  private record Case(String name, int experiments, long records, Map<String, String> variants) {}

  private static final String ROCKS = "RocksDB";
  private static final int ROUNDS = 3;
  private static final Map<String, String> VARIANTS =
      new TreeMap<>(Map.of(ROCKS, "", "contrast", Workload.ARM, "unit", "unit: user,"));
  private static final List<Case> CASES =
      List.of(
          new Case("hot", 1, 10_000_000, VARIANTS),
          new Case("eight", 8, 10_000_000, VARIANTS),
          new Case("young", 1000, 2_000_000, Map.of(ROCKS, "")));

  private final Testbed testbed;

  private Throughput(Testbed testbed) {
    this.testbed = testbed;
  }

  public static void main(String[] names) throws Exception {
    List<String> chosen =
        names.length == 0 ? List.of("hot", "eight", "young", "formats") : List.of(names);
    System.out.printf(
        "%-12s %-22s %12s %10s %10s%n", "case", "job", "records/s", "of reading", "of copying");
    for (String name : chosen) {
      try (var testbed = new Testbed()) {
        if (name.matches("formats(:\\d+)?")) {
          long records = name.contains(":") ? Long.parseLong(name.split(":", -1)[1]) : 5_000_000;
          FormatThroughput.run(testbed, "formats", 8, records);
          continue;
        }
        new Throughput(testbed)
            .run(
                CASES.stream()
                    .filter(known -> known.name().equals(name))
                    .findFirst()
                    .orElseThrow());
      }
    }
    System.exit(0);
  }

  private void run(Case load) throws Exception {
    testbed.publish(load.experiments(), load.records());
    // The machine's speed drifts, so the two take turns. The median also drops the run that warms
    // the JIT.
    double[] readings = new double[ROUNDS];
    double[] defaults = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      readings[round] = passThrough(load, 100_000);
      defaults[round] = job(load, "", false);
    }
    double reading = new Median().evaluate(readings);
    double copying = passThrough(load, 1);
    ObjDoubleConsumer<String> print =
        (job, rate) ->
            System.out.printf(
                "%-12s %-22s %,12.0f %10.2f %10.2f%n",
                load.name(), job, rate, rate / reading, rate / copying);
    print.accept("pass-through, reading", reading);
    print.accept("pass-through, copying", copying);
    print.accept("default", new Median().evaluate(defaults));
    for (Map.Entry<String, String> variant : load.variants().entrySet()) {
      print.accept(variant.getKey(), job(load, variant.getValue(), variant.getKey().equals(ROCKS)));
    }
  }

  private double job(Case load, String keys, boolean rocks) throws Exception {
    JobConfig config = config(keys, rocks);
    return rate(config, environment -> JobMain.build(environment, config), load.records());
  }

  private double passThrough(Case load, int writeEvery) throws Exception {
    JobConfig config = config("", false);
    return rate(
        config,
        environment -> JobMain.build(environment, config, new PassThrough(writeEvery)),
        writeEvery == 1 ? Math.min(load.records(), 1_500_000) : load.records());
  }

  private JobConfig config(String keys, boolean rocks) {
    return testbed.config(Workload.definitions(10, keys), flink(rocks));
  }

  static Map<String, String> flink(boolean rocks) {
    Map<String, String> flink = Testbed.flink(rocks, 1);
    flink.put("execution.checkpointing.min-pause", "1 s");
    return flink;
  }

  /** Records over time, from the job's start to the last checkpoint at which it still had work. */
  static double rate(JobConfig config, Consumer<StreamExecutionEnvironment> graph, long records)
      throws Exception {
    try (var job = new EmbeddedJob(config, graph);
        Admin admin = config.kafka().admin()) {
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
