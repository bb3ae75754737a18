package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Evidence;
import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;

/**
 * Least squares on the numeric features, shrunk by its evidence. Many features are taken as
 * uncorrelated.
 */
final class Linear implements Regressor {
  private static final int MOST_CORRELATED = 64;

  private final Noise noise;
  private final Schedule refits = new Schedule(16, 0.04, 16_384);
  private final int width;
  private final boolean correlated;
  // The lower triangle, or only the diagonal, of the inputs' products. The last input is 1.
  private final double[][] gram;
  private final double[] scores;
  private final double[] slopes;
  private final double[] input;

  Linear(Layout layout, Noise noise) {
    this.noise = noise;
    width = layout.numeric();
    correlated = width <= MOST_CORRELATED;
    gram = new double[width + 1][];
    Arrays.setAll(gram, i -> new double[correlated ? i + 1 : 1]);
    scores = new double[width + 1];
    slopes = new double[width + 1];
    input = new double[width + 1];
    input[width] = 1;
  }

  @Override
  public double predict(Features x) {
    double sum = slopes[width];
    for (int j = 0; j < width; j++) {
      sum += slopes[j] * x.dense[j];
    }
    return sum;
  }

  @Override
  public void learn(Features x, double target, double weight) {
    for (int j = 0; j < width; j++) {
      input[j] = x.dense[j];
    }
    for (int i = 0; i <= width; i++) {
      double weighted = weight * input[i];
      double[] row = gram[i];
      scores[i] += weighted * target;
      if (correlated) {
        for (int j = 0; j < row.length; j++) {
          row[j] += weighted * input[j];
        }
      } else {
        row[0] += weighted * input[i];
      }
    }
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    double total = gram[width][gram[width].length - 1];
    double mean = scores[width] / total;
    double ridge = width + 1e-6 * total;
    double[] centres = new double[width];
    double[] centred = new double[width];
    Arrays.setAll(centres, j -> correlated ? gram[width][j] / total : 0);
    Arrays.setAll(centred, j -> scores[j] - mean * total * centres[j]);
    double[] solved = new double[width];
    if (correlated) {
      double[][] matrix = new double[width][width];
      for (int i = 0; i < width; i++) {
        for (int j = 0; j <= i; j++) {
          matrix[i][j] = gram[i][j] - total * centres[i] * centres[j] + (i == j ? ridge : 0);
          matrix[j][i] = matrix[i][j];
        }
      }
      solved =
          new CholeskyDecomposition(new Array2DRowRealMatrix(matrix, false))
              .getSolver()
              .solve(new ArrayRealVector(centred, false))
              .toArray();
    } else {
      Arrays.setAll(solved, j -> centred[j] / (gram[j][0] + ridge));
    }
    double chiSquared = 0;
    for (int j = 0; j < width; j++) {
      chiSquared += solved[j] * centred[j];
    }
    chiSquared /= 1 + noise.tail() * Math.sqrt(Math.max(0, chiSquared) / total);
    double kept =
        Math.max(
            Evidence.of(Math.min(chiSquared, 500), width).shrinkage(),
            1 - 2 * width / (chiSquared + 1e-9));
    slopes[width] = 0;
    for (int j = 0; j < width; j++) {
      slopes[j] = kept * solved[j];
      slopes[width] -= slopes[j] * centres[j];
    }
  }

  @Override
  public void sync(StateChannel channel) {
    refits.sync(channel);
    for (double[] row : gram) {
      channel.sync(row);
    }
    channel.sync(scores);
    channel.sync(slopes);
  }
}
