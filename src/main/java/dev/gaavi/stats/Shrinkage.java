package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/**
 * Turns a regressor's forecast into τ̂ − f for one null, pulled towards zero until it earns trust.
 *
 * <p>A noisy τ̂ adds to S and not to ψ. So the departure is split into a level, the same for every
 * row, and a shape, which averages zero, and each is weighted by the posterior chance that it is
 * real, given that at least one of them is. The regressor stays free of the null, and many tests
 * can share it.
 */
public final class Shrinkage implements Stateful {
  private static final int REFRESH = 8;
  private static final double BOTH_PRIOR = 0.5;
  private static final double SHAPE_PRIOR = 2.5;
  private static final double LOWEST_SHAPE_SCORE = -3;
  private static final double HIGHEST_SHAPE_SCORE = 40;

  private final Moments gaps = new Moments();
  private final Moments offsets = new Moments();
  private double shapeScore;
  private double level;
  private double levelTrust;
  private double shapeTrust;

  /**
   * The shrunk τ̂ − f.
   *
   * @param offset the regressor's reference function minus f
   * @param shape the regressor's centred departure from its reference
   */
  public double departure(double offset, double shape) {
    return levelTrust * level + shapeTrust * (offset - offsets.mean() + shape);
  }

  /**
   * Learns from a row that has been scored.
   *
   * @param gap φ − f
   * @param precision the row's precision relative to other rows
   */
  public void learn(double gap, double offset, double shape, double precision) {
    double tamed = gaps.tamed(gap, precision);
    double variance = gaps.variance();
    if (variance > 0) {
      double perVariance = precision / variance;
      double bet = offset - offsets.mean() + shape;
      double surprise = tamed - gaps.mean();
      double cost = bet * bet * Evidence.robustVariance(1, surprise * surprise * perVariance) / 2;
      double gain = Numbers.clamp(perVariance * (bet * surprise - cost), -2, 2);
      shapeScore = Numbers.clamp(shapeScore + gain, LOWEST_SHAPE_SCORE, HIGHEST_SHAPE_SCORE);
    }
    gaps.add(tamed, precision);
    offsets.add(offset, precision);
    long count = gaps.count();
    if (count % (count < 4096 ? REFRESH : 4 * REFRESH) == 0) {
      refresh();
    }
  }

  private void refresh() {
    double signal = Numbers.square(gaps.mean()) * gaps.totalWeight();
    // The variance is taken about the null, so that an outcome stuck at one value is still
    // evidence.
    Evidence evidence =
        Evidence.of(signal == 0 ? 0 : signal / (gaps.variance() + signal / gaps.count()));
    double levelOnly = evidence.factor();
    double shapeOnly = SHAPE_PRIOR * StrictMath.exp(shapeScore);
    double both = BOTH_PRIOR * levelOnly * shapeOnly;
    double total = levelOnly + shapeOnly + both;
    level = evidence.shrinkage() * gaps.mean();
    levelTrust = (levelOnly + both) / total;
    shapeTrust = (shapeOnly + both) / total;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(gaps, offsets);
    shapeScore = channel.sync(shapeScore);
    level = channel.sync(level);
    levelTrust = channel.sync(levelTrust);
    shapeTrust = channel.sync(shapeTrust);
  }
}
