package dev.gaavi.support;

import java.util.Locale;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.apache.commons.math3.distribution.BinomialDistribution;

/**
 * How many runs a quick study makes. {@code -Dgaavi.runs=N} gives the published size, and prints
 * the figures.
 */
public final class Runs {
  private Runs() {}

  public static int count(int quick) {
    return Integer.getInteger("gaavi.runs", quick);
  }

  /** The share of seeded runs in which something happens. */
  public static double share(String what, int quick, LongPredicate happens) {
    int runs = count(quick);
    return publish(
        what, (double) LongStream.range(0, runs).parallel().filter(happens).count() / runs);
  }

  public static double publish(String what, double figure) {
    if (Integer.getInteger("gaavi.runs") != null) {
      System.out.printf(Locale.ROOT, "%s: %.3f%n", what, figure);
    }
    return figure;
  }

  /** The share that a true chance of {@code level} passes only once in a thousand times. */
  public static double limit(int quick, double level) {
    return new BinomialDistribution(count(quick), level).inverseCumulativeProbability(0.999)
        / (double) count(quick);
  }
}
