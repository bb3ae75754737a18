package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Optional;

/** An asymptotic confidence sequence for the mean of scores. */
public final class MeanSequence implements Stateful {
  /**
   * The paper's ρ for its binned baseline. It is free of units here, and tightest near 2,000 rows.
   */
  public static final double RHO = 0.06;

  /**
   * The variance allows for this many extreme scores that have not come yet, such as rare events in
   * a small arm.
   */
  private static final double UNSEEN = 2;

  private static final double TAME = 10;

  private double squaredReach;
  private final Moments scores = new Moments();
  private final NormalityGuard guard = new NormalityGuard();

  /**
   * Adds a score.
   *
   * @param surprise the part of the score that the outcome brings, which the guard watches:
   *     predictions that wobble must not pass for an outcome that varies
   * @param reach how far from its mean the score could have been
   */
  public void add(double score, double surprise, double reach) {
    scores.add(score);
    guard.add(surprise);
    squaredReach += (reach * reach - squaredReach) * 4 / (count() + 3);
  }

  public long count() {
    return scores.count();
  }

  /** Whether the scores so far outweigh several more of the most extreme kind. */
  public boolean tame() {
    return guard.open() && count() * scores.variance() >= TAME * squaredReach;
  }

  public double estimate() {
    return scores.mean();
  }

  /** Empty until the normal approximation can be trusted. */
  public Optional<Interval> interval(double alpha) {
    if (!guard.open()) {
      return Optional.empty();
    }
    double half =
        Boundary.halfWidth(
            (double) count(),
            Math.sqrt(scores.variance() + UNSEEN * squaredReach / count()),
            RHO,
            alpha);
    return Optional.of(new Interval(estimate() - half, estimate() + half));
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(scores, guard);
    squaredReach = channel.sync(squaredReach);
  }
}
