package dev.gaavi.learn.smile;

import dev.gaavi.learn.Dice;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.RecentRows;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import smile.base.cart.Loss;
import smile.data.DataFrame;
import smile.data.formula.Formula;
import smile.math.MathEx;
import smile.regression.GradientTreeBoost;
import smile.regression.RandomForest;

/**
 * Smile's gradient boosting or random forest, refitted on the latest rows each time the rows have
 * grown by half. Fitted trees are kept as plain arrays.
 */
public final class SmileTrees implements Regressor {
  /** Features × rows × trees that one refit may cover, which keeps it well under a second. */
  private static final int WORK = 2_000_000;

  private static final int LEAST_ROWS = 64;
  private static final int LEAF_ROWS = 16;
  private static final int BINS = 8;
  private static final double LEARNING_RATE = 0.1;
  private static final Formula TARGET = Formula.lhs("y");

  /** Which of Smile's models to fit. */
  public enum Kind {
    BOOSTING,
    FOREST
  }

  private final Kind kind;
  private final int trees;
  private final RecentRows rows;
  private final Features scratch;
  private final Dice dice;
  private final Schedule refits = new Schedule(LEAST_ROWS, 0.5, 1 << 18);
  private final Moments targets = new Moments();
  private final FlatTrees fitted = new FlatTrees();
  // Rows are stored as floats, so they are kept about the first target.
  private double origin;

  public SmileTrees(Kind kind, Layout layout, int trees, int sample, long seed) {
    this.kind = kind;
    this.trees = trees;
    this.rows = new RecentRows(layout, sample);
    this.scratch = new Features(layout);
    this.dice = new Dice(seed);
  }

  @Override
  public double predict(Features x) {
    return fitted.isEmpty() ? targets.mean() : origin + fitted.predict(x.dense);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    if (targets.count() == 0) {
      origin = target;
    }
    targets.add(target, weight);
    rows.add(x, Numbers.clamp(target - origin, -1e30, 1e30), weight);
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    fitted.clear();
    float[][] dense = new float[rows.size()][];
    for (int row = 0; row < dense.length; row++) {
      rows.load(row, scratch);
      dense[row] = scratch.dense.clone();
    }
    int[] columns = strongest(dense, Math.max(1, WORK / (dense.length * trees)));
    if (columns.length == 0) {
      return;
    }
    double[][] table = new double[dense.length][columns.length + 1];
    for (int row = 0; row < dense.length; row++) {
      for (int i = 0; i < columns.length; i++) {
        table[row][i] = dense[row][columns[i]];
      }
      table[row][columns.length] = rows.target(row);
    }
    String[] names = new String[columns.length + 1];
    Arrays.setAll(names, i -> i == columns.length ? "y" : "x" + i);
    fit(DataFrame.of(table, names), columns);
  }

  private void fit(DataFrame frame, int[] columns) {
    // Smile's generator belongs to the thread, so it is seeded afresh for every fit.
    MathEx.setSeed(dice.nextLong());
    if (kind == Kind.BOOSTING) {
      var model =
          GradientTreeBoost.fit(
              TARGET, frame, Loss.ls(), trees, 3, 8, LEAF_ROWS, LEARNING_RATE, 0.7);
      for (var tree : model.trees()) {
        fitted.add(tree.root(), LEARNING_RATE, columns);
      }
      // Smile does not show its intercept, so it is read off one prediction.
      float[] first = new float[scratch.dense.length];
      for (int i = 0; i < columns.length; i++) {
        first[columns[i]] = (float) frame.getDouble(0, i);
      }
      fitted.shift(model.predict(frame.get(0)) - fitted.predict(first));
    } else {
      // One tree a call: a larger forest is fitted on the shared pool, in no fixed order.
      for (int i = 0; i < trees; i++) {
        var seeds = LongStream.of((dice.nextLong() >>> 2) + 2);
        var model =
            RandomForest.fit(
                TARGET, frame, 1, Math.max(1, columns.length / 3), 8, 32, LEAF_ROWS, 1.0, seeds);
        fitted.add(model.trees()[0].root(), 1.0 / trees, columns);
      }
    }
  }

  /** The columns that vary, cut down to those that say most of the target when there are many. */
  private int[] strongest(float[][] dense, int most) {
    var all = new Moments();
    IntStream.range(0, dense.length).forEach(row -> all.add(rows.target(row)));
    double[] strength = new double[scratch.dense.length];
    Arrays.setAll(strength, column -> explained(dense, column, all));
    return IntStream.range(0, strength.length)
        .filter(j -> !Double.isNaN(strength[j]))
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -strength[j]))
        .limit(most)
        .mapToInt(j -> j)
        .sorted()
        .toArray();
  }

  /**
   * The squares that a column's bins explain, less what chance would; NaN if it is constant. Bins
   * see a bend that a correlation misses.
   */
  private double explained(float[][] dense, int column, Moments all) {
    if (Stream.of(dense).allMatch(row -> row[column] == dense[0][column])) {
      return Double.NaN;
    }
    double[] sums = new double[BINS];
    int[] counts = new int[BINS];
    for (int row = 0; row < dense.length; row++) {
      int bin = (int) Numbers.clamp(2 * dense[row][column] + BINS / 2.0, 0, BINS - 1);
      sums[bin] += rows.target(row) - all.mean();
      counts[bin]++;
    }
    double explained = 0;
    for (int bin = 0; bin < BINS; bin++) {
      explained += counts[bin] == 0 ? 0 : sums[bin] * sums[bin] / counts[bin] - all.variance();
    }
    return explained;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(rows, dice, refits, targets, fitted);
    origin = channel.sync(origin);
  }
}
