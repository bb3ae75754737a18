package dev.gaavi.bench;

import dev.gaavi.job.JobMain;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.sandbox.EmbeddedJob;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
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
          new Case("young", 1000, 2_000_000, variants("default", "")));

  private final Testbed testbed;

  private Throughput(Testbed testbed) {
    this.testbed = testbed;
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
      try (var testbed = new Testbed()) {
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
    // The first run warms the JIT and the page cache, and the better of the two counts.
    double reading = Math.max(passThrough(load, 100_000), passThrough(load, 100_000));
    double copying = passThrough(load, 1);
    ObjDoubleConsumer<String> print =
        (job, rate) ->
            System.out.printf(
                "%-12s %-22s %,12.0f %10.2f %10.2f%n",
                load.name(), job, rate, rate / reading, rate / copying);
    print.accept("pass-through, reading", reading);
    print.accept("pass-through, copying", copying);
    for (Map.Entry<String, String> variant : load.variants().entrySet()) {
      JobConfig config = config(variant.getValue(), variant.getKey().equals(ROCKS));
      print.accept(
          variant.getKey(),
          rate(config, environment -> JobMain.build(environment, config), load.records()));
    }
  }

  private double passThrough(Case load, int writeEvery) throws Exception {
    JobConfig config = config("", false);
    return rate(
        config,
        environment -> JobMain.build(environment, config, new PassThrough(writeEvery)),
        writeEvery == 1 ? Math.min(load.records(), 1_500_000) : load.records());
  }

  private JobConfig config(String keys, boolean rocks) {
    Map<String, String> flink = Testbed.flink(rocks, 1);
    flink.put("execution.checkpointing.min-pause", "1 s");
    return testbed.config(Workload.definitions(10, keys), flink);
  }

  /** Records over time, from the job's start to the last checkpoint at which it still had work. */
  private double rate(JobConfig config, Consumer<StreamExecutionEnvironment> graph, long records)
      throws Exception {
    try (var job = new EmbeddedJob(config, graph);
        Admin admin = testbed.kafka.admin()) {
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
