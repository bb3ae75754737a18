package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;

/** Linear regression by stochastic gradient descent on squared loss, with an L2 penalty. */
public final class Ridge implements Regressor {
  private final double rate;
  private final double penalty;
  private final double[] slopes;
  private double intercept;

  public Ridge(Layout layout, double rate, double penalty) {
    this.rate = rate;
    this.penalty = penalty;
    this.slopes = new double[layout.denseWidth()];
  }

  @Override
  public double predict(Features x) {
    double sum = intercept;
    for (int j = 0; j < slopes.length; j++) {
      sum += slopes[j] * x.dense[j];
    }
    return sum;
  }

  @Override
  public void learn(Features x, double target, double weight) {
    double length = 1;
    for (float value : x.dense) {
      length += value * value;
    }
    // A step past the row's own target would make the descent diverge on wide rows.
    double step = Math.min(2 * rate * weight, 1 / length) * (predict(x) - target);
    for (int j = 0; j < slopes.length; j++) {
      slopes[j] -= step * x.dense[j] + rate * penalty * slopes[j];
    }
    intercept -= step;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(slopes);
    intercept = channel.sync(intercept);
  }
}
