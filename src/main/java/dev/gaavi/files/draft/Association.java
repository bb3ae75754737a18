package dev.gaavi.files.draft;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.stat.inference.ChiSquareTest;

/**
 * How far two fields go together.
 *
 * @param pValue of Pearson's test that they are independent
 * @param strength Cramér's V: 0 if they are independent, and 1 if one gives the other away
 */
record Association(double pValue, double strength) {
  static Association of(Column first, Column second, int[] rows) {
    int[] down = renumbered(first, rows);
    int[] across = renumbered(second, rows);
    int height = IntStream.of(down).max().orElse(0) + 1;
    int width = IntStream.of(across).max().orElse(0) + 1;
    if (height < 2 || width < 2) {
      return new Association(1, 0);
    }
    long[][] table = new long[height][width];
    for (int i = 0; i < rows.length; i++) {
      table[down[i]][across[i]]++;
    }
    double chiSquare = new ChiSquareTest().chiSquare(table);
    int freedom = (height - 1) * (width - 1);
    // Less what chance alone gives, which is much in a small sample.
    double excess = Math.max(0, chiSquare - freedom);
    return new Association(
        Gamma.regularizedGammaQ(freedom / 2.0, chiSquare / 2),
        Math.sqrt(excess / rows.length / (Math.min(height, width) - 1)));
  }

  /** Whether these counts could have come from these shares. */
  static boolean fit(long[] counts, double[] shares) {
    return new ChiSquareTest().chiSquareTest(shares, counts) > 0.001;
  }

  static boolean even(long[] counts) {
    return fit(counts, LongStream.of(counts).mapToDouble(count -> 1).toArray());
  }

  /** The rows' classes, numbered without gaps. */
  private static int[] renumbered(Column column, int[] rows) {
    int[] classes = column.classes();
    int[] used = IntStream.of(rows).map(row -> classes[row]).distinct().sorted().toArray();
    return IntStream.of(rows).map(row -> Arrays.binarySearch(used, classes[row])).toArray();
  }
}
