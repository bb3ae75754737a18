package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Regressor;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Numbers;

/**
 * The recent mean, where it stands clear of its own noise: an effect that comes late, or a trend.
 */
final class Drift implements Regressor {
  private final double memory;
  private double recent;

  Drift(double memory) {
    this.memory = memory;
  }

  @Override
  public double predict(Features x) {
    double chiSquared = Numbers.square(2 * memory * recent * recent);
    return recent * chiSquared / (chiSquared + 64);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    recent += Math.min(1, weight / memory) * (target - recent);
  }

  @Override
  public void sync(StateChannel channel) {
    recent = channel.sync(recent);
  }
}
