package dev.gaavi.bench;

import dev.gaavi.support.Duck;
import dev.gaavi.support.Program;
import java.io.BufferedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * {@code gaavi audit} of two million rows in each format, with the default learner and with a
 * supplied one.
 */
public final class AuditSpeed {
  private AuditSpeed() {}

  public static void main(String[] arguments) throws Exception {
    int rows = arguments.length == 0 ? 2_000_000 : Integer.parseInt(arguments[0]);
    Path folder = Files.createTempDirectory("gaavi-benchmark");
    try {
      var random = new SplittableRandom(1);
      try (var out =
          new BufferedOutputStream(Files.newOutputStream(folder.resolve("rows.jsonl")))) {
        for (int i = 0; i < rows; i++) {
          out.write(Workload.record(random, i, 1));
          out.write('\n');
        }
      }
      Duck.run(
          "COPY (FROM '%1$s/rows.jsonl') TO '%1$s/rows.csv'; COPY (FROM '%1$s/rows.jsonl') TO '%1$s/rows.parquet'"
              .formatted(folder));
      String supplied =
          Workload.definitions(0, "learner: {type: supplied, mean: x0, variance: x1},");
      for (String file : List.of("rows.jsonl", "rows.csv", "rows.parquet")) {
        System.out.printf(
            "%s: supplied, without features %s; default %s%n",
            file, time(folder, file, supplied), time(folder, file, Workload.definitions(10, "")));
      }
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** The best of three, Java's start included. Processor time suffers less from other work. */
  private static String time(Path folder, String file, String definitions) throws Exception {
    Files.writeString(folder.resolve("definitions.yaml"), definitions);
    double wall = Double.POSITIVE_INFINITY;
    double processor = Double.POSITIVE_INFINITY;
    for (int i = 0; i < 3; i++) {
      Program audit =
          Program.start(
              folder,
              Map.of("TIMEFORMAT", "%R %U %S", "LC_ALL", "C"),
              "bash",
              "-c",
              "time \"$@\" 2>&1",
              "audit",
              Program.java(),
              "-XX:+UseParallelGC",
              "-cp",
              System.getProperty("java.class.path"),
              "dev.gaavi.cli.Main",
              "audit",
              "--experiments",
              "definitions.yaml",
              file);
      audit.succeeds();
      double[] seconds =
          Stream.of(audit.err().strip().split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
      wall = Math.min(wall, seconds[0]);
      processor = Math.min(processor, seconds[1] + seconds[2]);
    }
    return "%.2f s (%.2f s of processor time)".formatted(wall, processor);
  }
}
