package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;

/**
 * Predicts squared residuals as a product of one factor for each feature. Correlated features would
 * overshoot, so the product is raised to the power (0, ½ or 1) that has fitted earlier rows best.
 */
public final class VarianceModel implements Regressor {
  private static final double LARGEST_RATIO = 50;
  private static final int POWERS = 3;

  private final Moments squares = new Moments();
  private final Noise noise = new Noise();
  private final MainEffects effects;
  private final Schedule refits = new Schedule(32, 0.04, 4096);
  // For each power: Σ r²/m and Σ r²/m², whose ratio says how much weighting by 1/m would gain.
  private final double[] rows = new double[POWERS];
  private final double[] ratios = new double[POWERS];
  private final double[] weightedSquares = new double[POWERS];
  private int power;
  private double scale = 1;
  private double spread;

  public VarianceModel(Layout layout) {
    effects = new MainEffects(layout, noise, 1 << 18, Effort.ON_A_SIGN);
  }

  private static double raised(double product, int power) {
    return power == 0 ? 1 : power == 1 ? Math.sqrt(product) : product;
  }

  private double product(Features x) {
    return Numbers.clamp(effects.product(x, spread), 1 / LARGEST_RATIO, LARGEST_RATIO);
  }

  @Override
  public double predict(Features x) {
    return squares.mean() * (power == 0 ? 1 : scale * raised(product(x), power));
  }

  @Override
  public void learn(Features x, double target, double weight) {
    double square = squares.tamed(target, 1);
    squares.add(square);
    double deviation = squares.deviation();
    if (deviation == 0 || squares.mean() <= 0 || !Numbers.sampled(squares.count())) {
      return;
    }
    double product = product(x);
    double relative = square / squares.mean();
    for (int i = 0; i < POWERS; i++) {
      double inverse = 1 / raised(product, i);
      rows[i] += inverse;
      ratios[i] += relative * inverse;
      weightedSquares[i] += relative * inverse * inverse;
    }
    double scaled = (square - squares.mean()) / deviation;
    noise.add(scaled);
    effects.learn(x, scaled, 1);
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    spread = squares.deviation() / squares.mean();
    // The precision of a mean weighted by 1/m. A power must win clearly, and more so with heavy
    // tails.
    double margin = 1 + 0.5 * spread / Math.sqrt(rows[0]);
    double best = 0;
    for (int i = 0; i < POWERS; i++) {
      double precision = rows[i] * rows[i] / weightedSquares[i];
      if (precision > best * margin) {
        best = precision;
        power = i;
      }
    }
    scale = ratios[0] > 0 ? ratios[power] / ratios[0] : 1;
    for (int i = 0; i < POWERS; i++) {
      rows[i] *= 0.95;
      ratios[i] *= 0.95;
      weightedSquares[i] *= 0.95;
    }
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(squares, noise, effects, refits);
    channel.sync(rows);
    channel.sync(ratios);
    channel.sync(weightedSquares);
    power = channel.sync(power);
    scale = channel.sync(scale);
    spread = channel.sync(spread);
  }
}
