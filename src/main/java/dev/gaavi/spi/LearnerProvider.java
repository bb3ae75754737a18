package dev.gaavi.spi;

import java.util.Map;

/**
 * Makes a {@link Learner} available to definitions by name. List the class in {@code
 * META-INF/services/dev.gaavi.spi.LearnerProvider}.
 */
public interface LearnerProvider {
  /** The name to give as {@code learner}. */
  String name();

  /**
   * Makes a learner that has seen nothing.
   *
   * @param width the length of every feature array
   * @param options the numbers that stand beside {@code type} in the definition
   */
  Learner create(int width, Map<String, Double> options, long seed);
}
