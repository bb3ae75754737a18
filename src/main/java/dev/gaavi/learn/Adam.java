package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/**
 * Adam for one layer. The rows are copied into one array and back, because the JIT's vector loops
 * pay only over arrays much longer than a row.
 */
final class Adam implements Stateful {
  static final float BETA1 = 0.9f;
  static final float BETA2 = 0.999f;

  private static final float EPSILON = 1e-8f;
  // Keeps the moments of idle weights away from denormal floats, which are slow.
  private static final float TINY = 1e-30f;

  private final float[][] weightRows;
  private final float[][] gradientRows;
  // A row that has never had a gradient would not move, and its moments stay zeros that take no
  // room.
  private final boolean[] used;
  private final float[] weights;
  private final float[] gradients;
  private final float[] first;
  private final float[] second;
  private final float[] zeros;
  private final int width;

  /** The last row is the bias. It may be shorter than the others. */
  Adam(float[][] weightRows, float[][] gradientRows) {
    this.weightRows = weightRows;
    this.gradientRows = gradientRows;
    width = weightRows[0].length;
    used = new boolean[weightRows.length];
    zeros = new float[width];
    weights = new float[width * weightRows.length];
    gradients = new float[weights.length];
    first = new float[weights.length];
    second = new float[weights.length];
    gather();
  }

  private void gather() {
    for (int row = 0; row < used.length; row++) {
      System.arraycopy(weightRows[row], 0, weights, row * width, weightRows[row].length);
    }
  }

  void touch(int row) {
    used[row] = true;
  }

  /**
   * Takes a step, with an L2 penalty of {@code decay} on all but the bias, and clears the
   * gradients.
   */
  void step(float size, float decay) {
    for (int from = 0, to; from < used.length; from = to + 1) {
      for (to = from; to < used.length && used[to]; to++) {
        float[] row = gradientRows[to];
        if (decay > 0 && to < used.length - 1) {
          Vectors.addScaled(row, weightRows[to], decay);
        }
        System.arraycopy(row, 0, gradients, to * width, row.length);
        System.arraycopy(zeros, 0, row, 0, row.length);
      }
      if (to > from) {
        update(from * width, to * width, size);
      }
      for (int row = from; row < to; row++) {
        System.arraycopy(weights, row * width, weightRows[row], 0, weightRows[row].length);
      }
    }
  }

  private void update(int from, int to, float size) {
    for (int i = from; i < to; i++) {
      first[i] = BETA1 * first[i] + (1 - BETA1) * gradients[i] + TINY;
    }
    for (int i = from; i < to; i++) {
      second[i] = BETA2 * second[i] + (1 - BETA2) * gradients[i] * gradients[i] + TINY;
    }
    for (int i = from; i < to; i++) {
      weights[i] -= size * first[i] / ((float) Math.sqrt(second[i]) + EPSILON);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    for (int row = 0; row < used.length; row++) {
      used[row] = channel.sync(used[row]);
      channel.sync(weightRows[row]);
    }
    channel.sync(first);
    channel.sync(second);
    gather();
  }
}
