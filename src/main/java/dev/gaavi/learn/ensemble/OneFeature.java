package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.state.StateChannel;

/** Shows an expert one numeric feature and no other. */
final class OneFeature implements Regressor {
  static final Layout LAYOUT = new Layout(1, 0);

  private final int feature;
  private final Regressor expert;
  private final Features alone = new Features(LAYOUT);

  OneFeature(int feature, Regressor expert) {
    this.feature = feature;
    this.expert = expert;
  }

  private Features of(Features x) {
    alone.dense[0] = x.dense[feature];
    alone.bins[0] = x.bins[feature];
    return alone;
  }

  @Override
  public double predict(Features x) {
    return expert.predict(of(x));
  }

  @Override
  public void learn(Features x, double target, double weight) {
    expert.learn(of(x), target, weight);
  }

  @Override
  public void sync(StateChannel channel) {
    expert.sync(channel);
  }
}
