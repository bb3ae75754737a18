package dev.gaavi.learn.tree;

import dev.gaavi.learn.Dice;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Hoeffding regression tree with the mean at its leaves. A leaf splits when the Hoeffding bound
 * says that its best feature really beats the second, or that the two are as good as tied.
 */
public final class HoeffdingTree implements Regressor {
  private static final double TIE = 0.05;

  /**
   * How a tree grows.
   *
   * @param gracePeriod rows between a leaf's attempts to split
   * @param delta the chance of a wrong split that is accepted
   * @param features how many features each leaf may split on, drawn at random
   */
  public record Growth(int gracePeriod, double delta, int features, int maxLeaves) {}

  private static final class Node implements Stateful {
    final Moments targets = new Moments();
    final SplitFinder finder = new SplitFinder();
    double inheritedMean;
    int feature = -1;
    int cut;
    int firstChild;

    @Override
    public void sync(StateChannel channel) {
      channel.syncAll(targets, finder);
      inheritedMean = channel.sync(inheritedMean);
      feature = channel.sync(feature);
      cut = channel.sync(cut);
      firstChild = channel.sync(firstChild);
    }
  }

  private final Layout layout;
  private final Growth growth;
  private final Dice dice;
  private final List<Node> nodes = new ArrayList<>();

  public HoeffdingTree(Layout layout, Growth growth, long seed) {
    this.layout = layout;
    this.growth = growth;
    this.dice = new Dice(seed);
    addLeaf(0);
  }

  @Override
  public double predict(Features x) {
    Node leaf = leafOf(x);
    // The parent's estimate stands in for the rows that it saw before the split.
    double inherited = leaf == nodes.get(0) ? 1e-9 : growth.gracePeriod() / 2.0;
    double own = leaf.targets.totalWeight();
    return leaf.inheritedMean
        + (leaf.targets.mean() - leaf.inheritedMean) * own / (own + inherited);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    Node leaf = leafOf(x);
    double before = leaf.targets.totalWeight();
    leaf.targets.add(target, weight);
    if (nodes.size() >= 2 * growth.maxLeaves() - 1) {
      return;
    }
    leaf.finder.add(x, target, weight);
    double seen = leaf.targets.totalWeight();
    if ((long) (seen / growth.gracePeriod()) > (long) (before / growth.gracePeriod())) {
      leaf.finder.best(layout).ifPresent(split -> splitIfSure(leaf, split, seen));
    }
  }

  private void splitIfSure(Node leaf, SplitFinder.Split split, double seen) {
    double bound = Math.sqrt(-StrictMath.log(growth.delta()) / (2 * seen));
    if (split.runnerUpShare() < 1 - bound || bound < TIE) {
      leaf.feature = split.feature();
      leaf.cut = split.cut();
      leaf.firstChild = nodes.size();
      leaf.finder.watch(new int[0]);
      addLeaf(split.leftMean());
      addLeaf(split.rightMean());
    }
  }

  private void addLeaf(double mean) {
    int[] order = IntStream.range(0, layout.size()).toArray();
    int chosen = Math.min(growth.features(), order.length);
    for (int i = 0; i < chosen; i++) {
      int other = i + dice.below(order.length - i);
      int swapped = order[i];
      order[i] = order[other];
      order[other] = swapped;
    }
    var leaf = new Node();
    leaf.inheritedMean = mean;
    leaf.finder.watch(Arrays.copyOf(order, chosen));
    nodes.add(leaf);
  }

  private Node leafOf(Features x) {
    Node node = nodes.get(0);
    while (node.feature >= 0) {
      node = nodes.get(node.firstChild + (SplitFinder.goesLeft(x, node.feature, node.cut) ? 0 : 1));
    }
    return node;
  }

  @Override
  public void sync(StateChannel channel) {
    dice.sync(channel);
    channel.sync(nodes, Node::new);
  }
}
