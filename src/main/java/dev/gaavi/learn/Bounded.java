package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Numbers;

/** Keeps a regressor's predictions finite and within the targets seen, as the theory assumes. */
public final class Bounded implements Regressor {
  private final Regressor inner;
  private double least;
  private double greatest;
  private boolean started;

  public Bounded(Regressor inner) {
    this.inner = inner;
  }

  @Override
  public double predict(Features x) {
    double prediction = inner.predict(x);
    return Numbers.clamp(Double.isFinite(prediction) ? prediction : 0, least, greatest);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    least = started ? Math.min(least, target) : target;
    greatest = started ? Math.max(greatest, target) : target;
    started = true;
    inner.learn(x, target, weight);
  }

  @Override
  public void sync(StateChannel channel) {
    inner.sync(channel);
    least = channel.sync(least);
    greatest = channel.sync(greatest);
    started = channel.sync(started);
  }
}
