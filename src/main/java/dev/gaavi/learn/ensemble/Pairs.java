package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Corner;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Effects that need two features at once. Of many features, it follows those with most evidence
 * alone.
 */
final class Pairs implements Regressor {
  private static final int MOST_FEATURES = 14;
  private static final int FIRST_ROW = 32;
  // Floats stop counting at 2^24, so old rows are halved long before.
  private static final int HALVING = 1 << 21;

  // Among more than a few features, a pair with no χ² above this is not fitted, and counts with the
  // Bayes factor that such pairs have.
  private static final int FEW_FEATURES = 4;
  private static final double DULL = 7;
  private static final double DULL_FACTOR = 0.4;

  /** A mean Bayes factor that pure noise mostly stays under. */
  private static final double SIGN = 0.75;

  private static final Schedule.Rest REST = new Schedule.Rest(128, 0.3);

  private final Layout layout;
  private final Noise noise;
  private final MainEffects screen;
  private final Effort effort;
  private final Schedule refits = new Schedule(64, 0.06, 32_768);
  private final int[] chosen;
  private final int[] coarse;
  private float[] weights = new float[0];
  private float[] sums = new float[0];
  private float[] effects = new float[0];

  Pairs(Layout layout, Noise noise, MainEffects screen, Effort effort) {
    this.effort = effort;
    this.layout = layout;
    this.noise = noise;
    this.screen = screen;
    this.chosen = IntStream.range(0, Math.min(layout.size(), MOST_FEATURES)).toArray();
    this.coarse = new int[chosen.length];
  }

  private void coarsen(Features x) {
    for (int i = 0; i < chosen.length; i++) {
      int bin = x.bins[chosen[i]];
      coarse[i] = (layout.ordered(chosen[i]) ? bin / 2 : bin) % PairGrid.SIDE;
    }
  }

  @Override
  public double predict(Features x) {
    if (effects.length == 0) {
      return 0;
    }
    coarsen(x);
    float sum = 0;
    for (int i = 0, start = 0; i < coarse.length; i++) {
      int row = coarse[i] * PairGrid.SIDE;
      for (int j = 0; j < i; j++, start += PairGrid.CELLS) {
        sum += effects[start + row + coarse[j]];
      }
    }
    return sum;
  }

  @Override
  public void learn(Features x, double target, double weight) {
    boolean due = refits.tick();
    long count = refits.count();
    if (count < FIRST_ROW) {
      return;
    }
    if (count == FIRST_ROW) {
      weights = new float[start(chosen.length, 0)];
      sums = new float[weights.length];
    }
    coarsen(x);
    float weighted = (float) (weight * target);
    for (int i = 0, start = 0; i < coarse.length; i++) {
      int row = coarse[i] * PairGrid.SIDE;
      for (int j = 0; j < i; j++, start += PairGrid.CELLS) {
        weights[start + row + coarse[j]] += (float) weight;
        sums[start + row + coarse[j]] += weighted;
      }
    }
    if (due) {
      swapInStrongest();
      refit();
    }
    for (int cell = 0; count % HALVING == 0 && cell < weights.length; cell++) {
      weights[cell] /= 2;
      sums[cell] /= 2;
    }
  }

  private static int start(int first, int second) {
    return (first * (first - 1) / 2 + second) * PairGrid.CELLS;
  }

  /**
   * A feature enters among the best few and leaves outside the best many, so tables get to fill.
   */
  private void swapInStrongest() {
    int[] safe = screen.strongest(chosen.length, layout.size());
    for (int feature : screen.strongest(4, layout.size())) {
      if (Arrays.stream(chosen).noneMatch(held -> held == feature)) {
        int place =
            IntStream.range(0, chosen.length)
                .filter(i -> Arrays.binarySearch(safe, chosen[i]) < 0)
                .findFirst()
                .orElseThrow();
        chosen[place] = feature;
        for (int other = 0; other < chosen.length; other++) {
          if (other != place) {
            int start = start(Math.max(place, other), Math.min(place, other));
            Arrays.fill(weights, start, start + PairGrid.CELLS, 0);
            Arrays.fill(sums, start, start + PairGrid.CELLS, 0);
          }
        }
      }
    }
  }

  Optional<Corner> strongestCorner(int direction) {
    List<Corner> corners = new ArrayList<>();
    for (int i = 0; weights.length > 0 && i < chosen.length; i++) {
      for (int j = 0; j < i; j++) {
        grid(i, j)
            .strongestCorner(chosen[i], chosen[j], direction, noise.tail())
            .ifPresent(corners::add);
      }
    }
    return corners.stream().max(Comparator.comparingDouble(Corner::strength));
  }

  private PairGrid grid(int i, int j) {
    return new PairGrid(
        weights, sums, start(i, j), layout.ordered(chosen[i]), layout.ordered(chosen[j]));
  }

  private void refit() {
    double tail = noise.tail();
    double strongest = 1;
    for (int start = 0; start < weights.length; start += PairGrid.CELLS) {
      strongest =
          Math.max(strongest, PairGrid.strength(weights, sums, start, tail) - PairGrid.CELLS);
    }
    Map<Integer, PairGrid> fitted = new HashMap<>();
    double odds = Double.MIN_NORMAL;
    for (int i = 0; i < chosen.length; i++) {
      for (int j = 0; j < i; j++) {
        PairGrid grid = grid(i, j);
        if (effort == Effort.FULL || chosen.length <= FEW_FEATURES || grid.glance() > DULL) {
          odds += grid.fit(tail, Math.min(1, Curve.TEMPERED / strongest));
          fitted.put(start(i, j), grid);
        } else {
          odds += DULL_FACTOR;
        }
      }
    }
    if (effort.rests(odds * PairGrid.CELLS > SIGN * weights.length)) {
      refits.putOff(REST);
    }
    effects = new float[weights.length];
    double scale = 1 / odds;
    fitted.forEach((start, grid) -> grid.write(effects, start, scale));
  }

  @Override
  public void sync(StateChannel channel) {
    refits.sync(channel);
    channel.sync(chosen);
    weights = channel.resized(weights);
    sums = channel.resized(sums);
    effects = channel.resized(effects);
  }
}
