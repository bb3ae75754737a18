package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.RecentRows;
import dev.gaavi.learn.Vectors;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;

/**
 * Recent rows seen along one direction, with a smooth curve through them: a step of projection
 * pursuit.
 */
final class Projection {
  static final int KNOTS = 29;

  private static final float KNOTS_PER_DEVIATION = 5;
  private static final int SMOOTHING_PASSES = 2;
  private static final double PRIOR_ROWS = 3;

  private final float[][] columns;
  private final float[] targets;
  private final float[] weights;
  private final float[] places;
  private final float[] pulls;
  private final double[] curve = new double[KNOTS];

  Projection(RecentRows rows, int[] features, float largestTarget) {
    int size = rows.size();
    columns = new float[features.length][size];
    targets = new float[size];
    weights = new float[size];
    places = new float[size];
    pulls = new float[size];
    var moments = new Moments();
    for (int row = 0; row < size; row++) {
      for (int j = 0; j < features.length; j++) {
        columns[j][row] = rows.number(row, features[j]);
      }
      weights[row] = rows.weight(row);
      targets[row] = (float) Numbers.clamp(rows.target(row), -largestTarget, largestTarget);
      moments.add(targets[row], weights[row]);
    }
    for (int row = 0; row < size; row++) {
      targets[row] -= (float) moments.mean();
    }
  }

  /** Where a projected value lies among the knots. */
  static float place(float projected) {
    float place = projected * KNOTS_PER_DEVIATION + (KNOTS - 1) / 2f;
    return place < 0 ? 0 : place > KNOTS - 1.001f ? KNOTS - 1.001f : place;
  }

  /**
   * Scales {@code direction} to unit variance, fits the curve, and returns the χ² that it explains.
   */
  double fit(float[] direction) {
    Arrays.fill(places, 0);
    for (int j = 0; j < columns.length; j++) {
      Vectors.addScaled(places, columns[j], direction[j]);
    }
    float scale = (float) (1 / Math.sqrt(Vectors.dot(places, places) / places.length + 1e-12));
    for (int j = 0; j < direction.length; j++) {
      direction[j] *= scale;
    }
    double[] mass = new double[KNOTS];
    double[] sums = new double[KNOTS];
    for (int row = 0; row < places.length; row++) {
      places[row] = place(places[row] * scale);
      int knot = (int) places[row];
      float upper = (places[row] - (float) knot) * weights[row];
      mass[knot] += weights[row] - upper;
      mass[knot + 1] += upper;
      sums[knot] += (weights[row] - upper) * targets[row];
      sums[knot + 1] += upper * targets[row];
    }
    double[] smoothMass = smoothed(mass);
    double[] smoothSums = smoothed(sums);
    double explained = 0;
    for (int knot = 0; knot < KNOTS; knot++) {
      curve[knot] = smoothSums[knot] / (smoothMass[knot] + PRIOR_ROWS);
      explained += curve[knot] * sums[knot];
    }
    return explained;
  }

  private static double[] smoothed(double[] values) {
    double[] result = values.clone();
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
      double before = result[0];
      for (int i = 0; i < KNOTS; i++) {
        double here = result[i];
        result[i] = (before + 2 * here + result[Math.min(i + 1, KNOTS - 1)]) / 4;
        before = here;
      }
    }
    return result;
  }

  double curveAt(int knot) {
    return curve[knot];
  }

  /** The unit vector along which the last fit's direction improves fastest. */
  float[] ascent() {
    for (int row = 0; row < places.length; row++) {
      int knot = (int) places[row];
      double slope = curve[knot + 1] - curve[knot];
      pulls[row] =
          (float)
              (weights[row]
                  * slope
                  * (targets[row] - curve[knot] - slope * (places[row] - (float) knot)));
    }
    float[] gradient = new float[columns.length];
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = Vectors.dot(columns[j], pulls);
    }
    float length = (float) Math.sqrt(Vectors.dot(gradient, gradient)) + 1e-20f;
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] /= length;
    }
    return gradient;
  }
}
