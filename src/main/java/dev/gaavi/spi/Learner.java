package dev.gaavi.spi;

/**
 * An online regressor of your own. gaavi always asks for a row's prediction before it lets the
 * learner see that row's target, so a poor learner costs time and never validity.
 *
 * <p>Features are standardised numbers, followed by one-hot blocks for the categories. The array is
 * reused: copy it to keep it. Results must depend only on the seed and the rows seen.
 */
public interface Learner {
  /** Predicts the target without changing anything. A result that is not finite counts as 0. */
  double predict(float[] features);

  /** Learns from one row, whose {@code weight} is its precision relative to the others. */
  void learn(float[] features, double target, double weight);

  /** Everything that a new learner needs to go on from here. Keep it bounded. */
  byte[] save();

  /** Takes up what {@link #save()} returned. Called only on a new learner. */
  void restore(byte[] state);
}
