package dev.gaavi.learn.smile;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.lang.reflect.Field;
import java.util.Arrays;
import smile.base.cart.Node;
import smile.base.cart.OrdinalNode;
import smile.base.cart.RegressionNode;

/** A sum of regression trees in one array, so that neither state nor prediction needs Smile. */
final class FlatTrees implements Stateful {
  // Each node is three floats, in depth-first order: its feature (−1 for a leaf), its threshold or
  // value, and where its right child starts. A tree is preceded by where the next one starts.
  private float[] nodes = new float[0];
  private int size;
  private double intercept;

  boolean isEmpty() {
    return size == 0;
  }

  void clear() {
    nodes = new float[0];
    size = 0;
    intercept = 0;
  }

  void shift(double amount) {
    intercept += amount;
  }

  void add(Node root, double scale, int[] columns) {
    nodes = Arrays.copyOf(nodes, size + 1 + 3 * root.size());
    int header = size++;
    append(root, scale, columns);
    nodes[header] = (float) size;
  }

  private void append(Node node, double scale, int[] columns) {
    int at = size;
    size += 3;
    if (node instanceof OrdinalNode split) {
      nodes[at] = (float) columns[split.feature()];
      nodes[at + 1] = threshold(split);
      append(split.trueChild(), scale, columns);
      nodes[at + 2] = (float) size;
      append(split.falseChild(), scale, columns);
    } else {
      nodes[at] = -1;
      nodes[at + 1] = (float) (scale * ((RegressionNode) node).output());
    }
  }

  /**
   * Smile does not show a split's threshold. {@code branch} compares with it, but only on a tuple.
   */
  private static float threshold(OrdinalNode split) {
    try {
      Field value = OrdinalNode.class.getDeclaredField("value");
      value.setAccessible(true);
      return (float) value.getDouble(split);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this version of Smile keeps its splits differently", e);
    }
  }

  double predict(float[] x) {
    double sum = intercept;
    for (int tree = 0; tree < size; tree = (int) nodes[tree]) {
      int at = tree + 1;
      while (nodes[at] >= 0) {
        at = x[(int) nodes[at]] <= nodes[at + 1] ? at + 3 : (int) nodes[at + 2];
      }
      sum += nodes[at + 1];
    }
    return sum;
  }

  @Override
  public void sync(StateChannel channel) {
    nodes = channel.resized(nodes);
    size = channel.sync(size);
    intercept = channel.sync(intercept);
  }
}
