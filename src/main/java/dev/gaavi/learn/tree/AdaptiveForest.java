package dev.gaavi.learn.tree;

import dev.gaavi.learn.Dice;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Moments;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An adaptive random forest (Gomes and others, 2017): Hoeffding trees on random features, bagged
 * online with Poisson(6) weights. When a tree's error rises, a new one is grown beside it, and
 * takes its place if the rise goes on.
 */
public final class AdaptiveForest implements Regressor {
  private static final double POISSON_LIMIT = StrictMath.exp(-6);
  private static final double WARNING_DEVIATIONS = 3;
  private static final double DRIFT_DEVIATIONS = 4.5;
  private static final int ERROR_MEMORY = 200;

  private final Layout layout;
  private final HoeffdingTree.Growth growth;
  private final Dice dice;
  private final Member[] members;

  public AdaptiveForest(Layout layout, int trees, int maxLeaves, long seed) {
    this.layout = layout;
    this.growth =
        new HoeffdingTree.Growth(50, 0.01, (int) Math.round(Math.sqrt(layout.size())), maxLeaves);
    this.dice = new Dice(seed);
    this.members = new Member[trees];
    Arrays.setAll(members, i -> new Member());
  }

  @Override
  public double predict(Features x) {
    double sum = 0;
    for (Member member : members) {
      sum += member.tree.predict(x);
    }
    return sum / members.length;
  }

  @Override
  public void learn(Features x, double target, double weight) {
    for (Member member : members) {
      int copies = 0;
      for (double product = dice.uniform(); product > POISSON_LIMIT; product *= dice.uniform()) {
        copies++;
      }
      if (copies > 0) {
        member.learn(x, target, weight * copies);
      }
    }
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(members);
    // Last, because restoring a member may draw a seed.
    dice.sync(channel);
  }

  private HoeffdingTree newTree() {
    return new HoeffdingTree(layout, growth, dice.nextLong());
  }

  private final class Member implements Stateful {
    private HoeffdingTree tree = newTree();
    private @Nullable HoeffdingTree successor;
    private Moments errors = new Moments();
    private double recentError;

    void learn(Features x, double target, double weight) {
      double error = Math.abs(target - tree.predict(x));
      errors.add(error);
      recentError += (error - recentError) / Math.min(errors.count(), ERROR_MEMORY);
      tree.learn(x, target, weight);
      double rise = recentError - errors.mean();
      double noise = errors.deviation() / Math.sqrt(2.0 * ERROR_MEMORY);
      if (rise <= 0 || errors.count() <= ERROR_MEMORY) {
        successor = null;
      } else if (successor == null) {
        successor = rise > WARNING_DEVIATIONS * noise ? newTree() : null;
      } else if (rise > DRIFT_DEVIATIONS * noise) {
        tree = successor;
        successor = null;
        errors = new Moments();
      } else {
        successor.learn(x, target, weight);
      }
    }

    @Override
    public void sync(StateChannel channel) {
      channel.syncAll(tree, errors);
      recentError = channel.sync(recentError);
      successor = channel.optional(successor, AdaptiveForest.this::newTree);
    }
  }
}
