package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** A sum of one curve for each feature, each counted by the chance that it is real. */
final class MainEffects implements Regressor {
  /** Odds of an effect that pure noise mostly stays under. */
  private static final double SIGN = 0.7;

  private static final Schedule.Rest SHORT_REST = new Schedule.Rest(48, 0.1);
  private static final Schedule.Rest LONG_REST = new Schedule.Rest(96, 0.3);

  private final Layout layout;
  private final Noise noise;
  private final double memory;
  private final Effort effort;
  private final Schedule refits;
  private final double[] weights;
  private final double[] sums;
  private final float[] effects;
  private final double[] odds;
  private long lastRefit;

  /** Rows fade over {@code memory} later ones, which may be infinite. */
  MainEffects(Layout layout, Noise noise, double memory, Effort effort) {
    this.effort = effort;
    this.layout = layout;
    this.noise = noise;
    this.memory = memory;
    this.refits = new Schedule(24, 0.04, (long) Math.min(memory / 8, 16_384));
    int cells = layout.firstCell(layout.size());
    weights = new double[cells];
    sums = new double[cells];
    effects = new float[cells];
    odds = new double[layout.size()];
  }

  @Override
  public double predict(Features x) {
    double sum = 0;
    for (int j = 0; j < odds.length; j++) {
      sum += effects[layout.firstCell(j) + x.bins[j]];
    }
    return sum;
  }

  /**
   * The effects as factors, for a positive target whose deviation is {@code spread} times its mean.
   */
  double product(Features x, double spread) {
    double product = 1;
    for (int j = 0; j < odds.length; j++) {
      product *= Math.max(0.05, 1 + spread * effects[layout.firstCell(j) + x.bins[j]]);
    }
    return product;
  }

  /**
   * The features among the first {@code among} with most evidence of an effect, in their own order.
   */
  int[] strongest(int count, int among) {
    return IntStream.range(0, among)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -odds[j]))
        .limit(count)
        .mapToInt(j -> j)
        .sorted()
        .toArray();
  }

  @Override
  public void learn(Features x, double target, double weight) {
    double weighted = weight * target;
    for (int j = 0; j < odds.length; j++) {
      int cell = layout.firstCell(j) + x.bins[j];
      weights[cell] += weight;
      sums[cell] += weighted;
    }
    if (refits.tick()) {
      refit();
      fade();
    }
  }

  private void refit() {
    Curve[] curves = new Curve[odds.length];
    // The odds that any feature has an effect: the product of 1 + odds, less 1.
    double any = 0;
    for (int j = 0; j < curves.length; j++) {
      int from = layout.firstCell(j);
      int to = from + layout.cells(j);
      while (!layout.ordered(j) && to > from && weights[to - 1] == 0) {
        to--;
      }
      curves[j] =
          new Curve(
              Arrays.copyOfRange(weights, from, to),
              Arrays.copyOfRange(sums, from, to),
              noise.tail());
      odds[j] = curves[j].fit(layout.ordered(j)) * 0.5 / curves.length;
      any = Math.min(1e100, any + odds[j] + any * odds[j]);
    }
    if (effort != Effort.FULL && any < SIGN) {
      refits.putOff(effort == Effort.LIGHT ? LONG_REST : SHORT_REST);
    }
    for (int j = 0; j < curves.length; j++) {
      double chance = odds[j] > 0 ? odds[j] / (1 + odds[j]) * (1 + any) / any : 0;
      for (int cell = 0; cell < layout.cells(j); cell++) {
        int at = layout.firstCell(j) + cell;
        effects[at] = weights[at] > 0 ? (float) (chance * curves[j].effect(cell)) : 0;
      }
    }
  }

  private void fade() {
    double kept = 1 - (refits.count() - lastRefit) / memory;
    lastRefit = refits.count();
    for (int cell = 0; kept < 1 && cell < weights.length; cell++) {
      boolean gone = weights[cell] < 1e-6;
      weights[cell] = gone ? 0 : weights[cell] * kept;
      sums[cell] = gone ? 0 : sums[cell] * kept;
    }
  }

  @Override
  public void sync(StateChannel channel) {
    refits.sync(channel);
    channel.sync(weights);
    channel.sync(sums);
    channel.sync(effects);
    channel.sync(odds);
    lastRefit = channel.sync(lastRefit);
  }
}
