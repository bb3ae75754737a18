package dev.gaavi.learn.ensemble;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/** How heavy the target's tails are, so that a few large values cannot pass for a pattern. */
final class Noise implements Stateful {
  private static final double NORMAL_RATIO = 1.6;

  private double squares;
  private double cubes;

  void add(double weightedTarget) {
    double square = weightedTarget * weightedTarget;
    squares += square;
    cubes += square * Math.abs(weightedTarget);
  }

  /** The scale in Bernstein's inequality, beyond that of a normal target. */
  double tail() {
    return squares > 0 ? Math.max(0, cubes / squares - NORMAL_RATIO) / 3 : 0;
  }

  /** The χ² of a pattern's score, discounted by {@link #tail()}. */
  static double chiSquared(double score, double information, double tail) {
    return score * score / (information + tail * Math.abs(score) + 1);
  }

  @Override
  public void sync(StateChannel channel) {
    squares = channel.sync(squares);
    cubes = channel.sync(cubes);
  }
}
