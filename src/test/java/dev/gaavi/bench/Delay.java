package dev.gaavi.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gaavi.api.ExperimentMonitor;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Publisher;
import dev.gaavi.kafka.TopicReader;
import dev.gaavi.sandbox.EmbeddedJob;
import dev.gaavi.sandbox.Sandbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The time from sending the record that decides a test to reading its committed rejection. */
public final class Delay {
  private static final int TRIALS = 20;
  private static final byte[] ROW = "{\"y\":1}".getBytes(UTF_8);
  private static final String DEFINITIONS =
      "experiments: [{id: 'e*', tests: [{name: t, outcome: {field: y, range: [0, 1]}, equals: 0.5,"
          + " guarantee: exact}]}]";

  private Delay() {}

  public static void main(String[] arguments) throws Exception {
    var monitor = ExperimentMonitor.start(DEFINITIONS, "e");
    int before = 0;
    while (monitor.observe(ROW).events().stream()
        .noneMatch(event -> event.type().equals("rejection"))) {
      before++;
    }
    for (int seconds : new int[] {1, 10}) {
      try (var testbed = new Testbed()) {
        double[] delays =
            measure(testbed.config(DEFINITIONS, Testbed.flink(false, seconds)), before, seconds);
        System.out.printf(
            "checkpoints every %d s: median delay %.2f s, longest %.2f s, of %d%n",
            seconds, delays[TRIALS / 2], delays[TRIALS - 1], TRIALS);
      }
    }
    System.exit(0);
  }

  private static double[] measure(JobConfig config, int rowsBefore, int seconds) throws Exception {
    try (var job = new EmbeddedJob(config);
        var publisher = new Publisher(config.kafka());
        var events = new TopicReader(config.kafka(), config.topics().events(), null)) {
      for (int i = 0; i < TRIALS * rowsBefore; i++) {
        publisher.send(config.topics().observations(), "e" + i % TRIALS, ROW);
      }
      publisher.flush();
      while (!job.check(System.err::println) || !Sandbox.caughtUp(config)) {
        Thread.sleep(100);
      }
      Map<String, Long> sent = new HashMap<>();
      List<Double> delays = new ArrayList<>();
      // The deciding records are spread evenly over three checkpoint intervals.
      for (long start = System.nanoTime(); delays.size() < TRIALS; Thread.sleep(5)) {
        if (sent.size() < TRIALS
            && System.nanoTime() - start >= sent.size() * 3e9 * seconds / TRIALS) {
          String id = "e" + sent.size();
          sent.put(id, System.nanoTime());
          publisher.send(config.topics().observations(), id, ROW);
        }
        Testbed.readEvents(
            events,
            Duration.ofSeconds(30),
            "rejection",
            event ->
                delays.add(
                    (System.nanoTime() - sent.get(event.path("experiment").asText())) / 1e9));
      }
      return delays.stream().mapToDouble(delay -> delay).sorted().toArray();
    }
  }
}
