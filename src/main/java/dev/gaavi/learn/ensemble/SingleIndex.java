package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Dice;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.RecentRows;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.learn.Vectors;
import dev.gaavi.state.StateChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An effect that is any smooth function of one weighted sum of the features, such as a risk score.
 * A few directions are kept and climbed on the recent rows; the worst make way for random ones.
 */
final class SingleIndex implements Regressor {
  private static final int MOST_FEATURES = 24;
  private static final int KEPT_DIRECTIONS = 3;
  private static final int NEW_DIRECTIONS = 6;
  private static final int STEPS = 8;
  private static final Schedule.Rest REST = new Schedule.Rest(0, 0.35);

  /** Many random starts are cheap on this few rows, and find a strong pattern of any shape. */
  private static final int WIDE_SEARCH_ROWS = 600;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Climb(float[] direction, double explained) {}

  private final Layout layout;
  private final RecentRows rows;
  private final MainEffects screen;
  private final Effort effort;
  private final Dice dice;
  private final Schedule refits = new Schedule(96, 0.1, 32_768);
  private final int[] features;
  private final float[][] directions;
  private final double[] curve = new double[Projection.KNOTS];

  SingleIndex(Layout layout, RecentRows rows, MainEffects screen, Effort effort, long seed) {
    this.effort = effort;
    this.layout = layout;
    this.rows = rows;
    this.screen = screen;
    this.dice = new Dice(seed);
    this.features = IntStream.range(0, Math.min(layout.numeric(), MOST_FEATURES)).toArray();
    this.directions = new float[KEPT_DIRECTIONS][features.length];
  }

  @Override
  public double predict(Features x) {
    float projected = 0;
    for (int j = 0; j < features.length; j++) {
      projected += directions[0][j] * x.dense[features[j]];
    }
    float place = Projection.place(projected);
    int knot = (int) place;
    return curve[knot] + (curve[knot + 1] - curve[knot]) * (place - (float) knot);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    if (refits.tick()) {
      refit();
    }
  }

  private void refit() {
    followStrongest();
    var projection = new Projection(rows, features, 4);
    boolean sparing =
        effort == Effort.LIGHT || (effort == Effort.ON_A_SIGN && refits.count() > WIDE_SEARCH_ROWS);
    List<Climb> climbs = search(projection, sparing);
    Arrays.setAll(directions, i -> climbs.get(i).direction());

    double explained = projection.fit(directions[0]);
    // What the search finds in pure noise grows with the number of features.
    double chance = 12 + 1.8 * features.length;
    double trust = 1 / (1 + StrictMath.exp((chance - explained) / 3));
    Arrays.setAll(
        curve,
        knot ->
            trust * Math.max(0, 1 - 0.4 * chance / (explained + 1e-9)) * projection.curveAt(knot));
    if (sparing && effort.rests(explained > chance)) {
      refits.putOff(REST);
    }
  }

  /** The kept directions and new ones, each climbed, with the best first. */
  private List<Climb> search(Projection projection, boolean sparing) {
    List<Climb> climbs = new ArrayList<>();
    for (int i = 0; i < directions.length; i++) {
      boolean rests = sparing && i == directions.length - 1;
      climbs.add(climb(projection, directions[i], 0.15f, rests ? 0 : STEPS / 2));
    }
    if (sparing) {
      climbs.add(climb(projection, projection.mostBent(), 0.3f, STEPS / 2));
    }
    // A full window holds no more evidence than the last one did, so the search then eases off.
    int fresh = sparing || refits.count() > 2L * rows.size() ? 1 : NEW_DIRECTIONS;
    for (int i = 0; i < fresh; i++) {
      float[] direction = new float[features.length];
      for (int j = 0; j < direction.length; j++) {
        direction[j] = (float) (dice.uniform() - 0.5);
      }
      climbs.add(climb(projection, direction, 0.6f, STEPS));
    }
    climbs.sort(Comparator.comparingDouble(climb -> -climb.explained()));
    return climbs;
  }

  private void followStrongest() {
    int[] strongest = screen.strongest(features.length, layout.numeric());
    for (float[] direction : directions) {
      float[] before = direction.clone();
      for (int j = 0; j < strongest.length; j++) {
        int held = Arrays.binarySearch(features, strongest[j]);
        direction[j] = held < 0 ? 0 : before[held];
      }
    }
    System.arraycopy(strongest, 0, features, 0, features.length);
  }

  private static Climb climb(Projection projection, float[] start, float firstStride, int steps) {
    var best = new Climb(start, projection.fit(start));
    float[] ascent = start;
    boolean moved = true;
    float stride = firstStride;
    for (int step = 0; step < steps; step++) {
      ascent = moved ? projection.ascent() : ascent;
      float[] next = best.direction().clone();
      Vectors.addScaled(next, ascent, stride);
      double explained = projection.fit(next);
      moved = explained > best.explained();
      if (moved) {
        best = new Climb(next, explained);
      } else {
        stride /= 2;
      }
    }
    return best;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(dice, refits);
    channel.sync(features);
    for (float[] direction : directions) {
      channel.sync(direction);
    }
    channel.sync(curve);
  }
}
