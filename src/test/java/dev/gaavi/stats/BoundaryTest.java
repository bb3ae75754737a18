package dev.gaavi.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class BoundaryTest {
  @Test
  void matchesTheReferenceValues() {
    assertThat(Boundary.rhoTightestAt(5000, 0.05))
        .isCloseTo(0.03557768852889753, withinPercentage(1e-7));
    assertThat(Boundary.threshold(6461, 0.03557768852889753, 0.05) / 6461)
        .isCloseTo(0.034587049455593585, withinPercentage(1e-7));
    assertThat(Boundary.rhoTightestAt(750, 0.1)).isCloseTo(0.07881, within(1e-5));
  }

  @Property(seed = "1", tries = 300)
  void thePValueIsTheLevelAtWhichTheBoundaryIsMet(
      @ForAll @DoubleRange(max = 1e6) double squares,
      @ForAll @DoubleRange(min = 0.01, max = 10) double rho,
      @ForAll @DoubleRange(min = 0.01, max = 0.9) double alpha) {
    assertThat(Boundary.pValue(Boundary.threshold(squares, rho, alpha), squares, rho))
        .isCloseTo(alpha, withinPercentage(1e-7));
  }

  @Property(seed = "2", tries = 300)
  void theScoreIsUnbiasedWhateverThePredictions(
      @ForAll @DoubleRange(min = 0.01, max = 0.99) double p,
      @ForAll @DoubleRange(min = -99, max = 99) double g0,
      @ForAll @DoubleRange(min = -99, max = 99) double g1) {
    assertThat(
            p * Scores.doublyRobust(7, true, p, g0, g1)
                + (1 - p) * Scores.doublyRobust(3, false, p, g0, g1))
        .isCloseTo(4, within(1e-9));
  }

  @Property(seed = "3", tries = 300)
  void aLimitedWeightCannotLoseTooMuch(
      @ForAll @DoubleRange(min = -1e6, max = 1e6) double weight,
      @ForAll @DoubleRange(min = -50, max = 50) double low,
      @ForAll @DoubleRange(max = 50) double width) {
    double limited = Scores.limited(weight, low, low + width, 0.75);
    assertThat(Math.min(limited * low, limited * (low + width))).isGreaterThan(-0.7500001);
  }

  @Property(seed = "4", tries = 30)
  void theConstantsThatRemainAreThoseThatSingleTestsKeep(@ForAll long seed) {
    var random = new Random(seed);
    var family = new ConstantStatistic(1, 0.1);
    double[][] rows = new double[300][];
    Arrays.setAll(
        rows, i -> new double[] {5 + random.nextGaussian(), 5 + 0.05 * random.nextGaussian()});
    Stream.of(rows).forEach(row -> family.add(row[0], row[1], 1));
    Interval remaining = family.remaining().orElseThrow();
    for (double c = 4; c < 6; c += 0.003) {
      var single = new MixtureStatistic(1, 0.1);
      for (double[] row : rows) {
        single.add((row[1] - c) * (row[0] - c), (row[1] - c) * (row[0] - row[1]));
      }
      assertThat(single.read(300).lowerBound() <= 0)
          .as("c = " + c)
          .isEqualTo(remaining.contains(c));
    }
  }
}
