package dev.gaavi.learn;

import dev.gaavi.spi.Learner;
import dev.gaavi.spi.LearnerProvider;
import dev.gaavi.state.StateChannel;
import java.util.Optional;
import java.util.ServiceLoader;

/** A user's {@link Learner} as a regressor. */
public record PluggedLearner(Learner learner) implements Regressor {
  /** The provider of that name on the class path, if any. */
  public static Optional<LearnerProvider> provider(String name) {
    return ServiceLoader.load(LearnerProvider.class).stream()
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.name().equals(name))
        .findFirst();
  }

  @Override
  public double predict(Features x) {
    return learner.predict(x.dense);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    learner.learn(x.dense, target, weight);
  }

  @Override
  public void sync(StateChannel channel) {
    byte[] state = channel.resized(channel.restoring() ? new byte[0] : learner.save());
    if (channel.restoring()) {
      learner.restore(state);
    }
  }
}
