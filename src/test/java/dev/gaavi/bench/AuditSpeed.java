package dev.gaavi.bench;

import dev.gaavi.support.Program;
import java.io.BufferedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.apache.commons.io.FileUtils;

/** {@code gaavi audit} of two million rows, with the default learner and with a supplied one. */
public final class AuditSpeed {
  private AuditSpeed() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("gaavi-benchmark");
    try {
      var random = new SplittableRandom(1);
      try (var out =
          new BufferedOutputStream(Files.newOutputStream(folder.resolve("rows.jsonl")))) {
        for (int i = 0; i < 2_000_000; i++) {
          out.write(Workload.record(random, i, 1));
          out.write('\n');
        }
      }
      double supplied =
          seconds(
              folder,
              Workload.definitions(0, "learner: {type: supplied, mean: x0, variance: x1},"));
      double standard = seconds(folder, Workload.definitions(10, ""));
      System.out.printf(
          "supplied, without features %.2f s; default %.2f s; ratio %.2f%n",
          supplied, standard, standard / supplied);
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** The best of three, Java's start included. */
  private static double seconds(Path folder, String definitions) throws Exception {
    Files.writeString(folder.resolve("definitions.yaml"), definitions);
    double best = Double.POSITIVE_INFINITY;
    for (int i = 0; i < 3; i++) {
      long start = System.nanoTime();
      Program.gaavi(folder, "audit", "--experiments", "definitions.yaml", "rows.jsonl").succeeds();
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    return best;
  }
}
