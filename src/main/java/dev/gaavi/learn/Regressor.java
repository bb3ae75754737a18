package dev.gaavi.learn;

import dev.gaavi.state.Stateful;

/**
 * An online regressor. Its results depend on its seed and the rows it has learned, nothing else.
 */
public interface Regressor extends Stateful {
  /** Predicts the target without changing anything. */
  double predict(Features x);

  /** Learns from one row, whose {@code weight} is its precision relative to the others. */
  void learn(Features x, double target, double weight);
}
