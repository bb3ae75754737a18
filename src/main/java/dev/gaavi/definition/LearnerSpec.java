package dev.gaavi.definition;

import static java.util.Objects.requireNonNull;

import dev.gaavi.learn.ensemble.Member;
import java.util.Map;
import java.util.Set;

/**
 * A learner by name, with a value for each of its options.
 *
 * @param members the experts of an ensemble
 */
public record LearnerSpec(String type, Map<String, Double> options, Set<Member> members) {
  public static final String ENSEMBLE = "ensemble";

  public boolean isEnsemble() {
    return type.equals(ENSEMBLE);
  }

  public double option(String name) {
    return requireNonNull(options.get(name), name);
  }

  public int count(String name) {
    return (int) option(name);
  }
}
