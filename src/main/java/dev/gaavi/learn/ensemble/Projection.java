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

  private static final int KNOT_MASK = 31;

  /** A float this large has no fraction, and what is added to it stands in its lowest bits. */
  private static final float WHOLE = 1 << 23;

  private static final float KNOTS_PER_DEVIATION = 5;
  private static final int SMOOTHING_PASSES = 2;
  private static final int POWER_STEPS = 24;
  private static final double PRIOR_ROWS = 3;

  private final float[][] columns;
  private final float[] targets;
  private final float[] weights;
  // After a fit: the knot below each row, plus WHOLE, and how far the row lies towards the next.
  private final float[] places;
  private final float[] knots;
  private final float[] pulls;
  private final double[] curve = new double[KNOT_MASK + 2];

  Projection(RecentRows rows, int[] features, float largestTarget) {
    int size = rows.size();
    columns = new float[features.length][size];
    targets = new float[size];
    weights = new float[size];
    places = new float[size];
    knots = new float[size];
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
    return Math.min(Math.max(place, 0), KNOTS - 1.001f);
  }

  /**
   * Scales {@code direction} to unit variance, fits the curve, and returns the χ² that it explains.
   */
  double fit(float[] direction) {
    Arrays.fill(places, 0);
    for (int j = 0; j < columns.length; j += 2) {
      if (j + 1 < columns.length) {
        Vectors.addScaled(places, columns[j], direction[j], columns[j + 1], direction[j + 1]);
      } else {
        Vectors.addScaled(places, columns[j], direction[j]);
      }
    }
    float scale = (float) (1 / Math.sqrt(Vectors.dot(places, places) / places.length + 1e-12));
    for (int j = 0; j < direction.length; j++) {
      direction[j] *= scale;
    }
    // Longer than any masked index, which spares the loop its range checks.
    double[] mass = new double[KNOT_MASK + 2];
    double[] sums = new double[KNOT_MASK + 2];
    findKnots(scale);
    for (int row = 0; row < places.length; row++) {
      int knot = knot(row);
      float upper = places[row] * weights[row];
      float lower = weights[row] - upper;
      float target = targets[row];
      mass[knot] += lower;
      mass[knot + 1] += upper;
      sums[knot] += lower * target;
      sums[knot + 1] += upper * target;
    }
    double[] smoothMass = smooth(mass);
    double[] smoothSums = smooth(sums.clone());
    double explained = 0;
    for (int knot = 0; knot < KNOTS; knot++) {
      curve[knot] = smoothSums[knot] / (smoothMass[knot] + PRIOR_ROWS);
      explained += curve[knot] * sums[knot];
    }
    return explained;
  }

  /** Rounds down without a cast or a branch, so that the JIT takes several rows at a time. */
  private void findKnots(float scale) {
    for (int row = 0; row < places.length; row++) {
      places[row] = place(places[row] * scale);
    }
    for (int row = 0; row < places.length; row++) {
      float nearest = places[row] + WHOLE - WHOLE;
      // −1 if that was rounded up, and otherwise 0.
      float back = Math.max(-1, Math.min(0, (places[row] - nearest) * Float.MAX_VALUE));
      knots[row] = nearest + back + WHOLE;
    }
    for (int row = 0; row < places.length; row++) {
      places[row] -= knots[row] - WHOLE;
    }
  }

  private int knot(int row) {
    return Float.floatToRawIntBits(knots[row]) & KNOT_MASK;
  }

  /** Smooths in place, and returns the same array. */
  private static double[] smooth(double[] values) {
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
      double before = values[0];
      for (int i = 0; i < KNOTS; i++) {
        double here = values[i];
        values[i] = (before + 2 * here + values[Math.min(i + 1, KNOTS - 1)]) / 4;
        before = here;
      }
    }
    return values;
  }

  /**
   * The direction along which the targets bend most: the principal Hessian direction (Li, 1992), by
   * power iteration. It finds a bump or a valley that random directions often miss.
   */
  float[] mostBent() {
    float[][] hessian = new float[columns.length][columns.length];
    for (int i = 0; i < columns.length; i++) {
      for (int row = 0; row < pulls.length; row++) {
        pulls[row] = weights[row] * targets[row] * columns[i][row];
      }
      for (int j = 0; j <= i; j++) {
        hessian[i][j] = Vectors.dot(columns[j], pulls);
        hessian[j][i] = hessian[i][j];
      }
    }
    float[] direction = new float[columns.length];
    for (int j = 0; j < direction.length; j++) {
      direction[j] = 1f / (j + 1);
    }
    for (int step = 0; step < POWER_STEPS; step++) {
      direction = unit(hessian, direction);
    }
    return direction;
  }

  /** The product of a matrix and a vector, scaled to length 1. */
  private static float[] unit(float[][] matrix, float[] vector) {
    float[] product = new float[matrix.length];
    for (int j = 0; j < product.length; j++) {
      product[j] = Vectors.dot(matrix[j], vector);
    }
    float length = (float) Math.sqrt(Vectors.dot(product, product)) + 1e-20f;
    for (int j = 0; j < product.length; j++) {
      product[j] /= length;
    }
    return product;
  }

  double curveAt(int knot) {
    return curve[knot];
  }

  /** The unit vector along which the last fit's direction improves fastest. */
  float[] ascent() {
    for (int row = 0; row < places.length; row++) {
      int knot = knot(row);
      double slope = curve[knot + 1] - curve[knot];
      pulls[row] =
          (float) (weights[row] * slope * (targets[row] - curve[knot] - slope * places[row]));
    }
    return unit(columns, pulls);
  }
}
