package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import java.util.Arrays;

/** The mean of the k nearest of the latest rows, weighted by inverse distance. */
public final class NearestNeighbours implements Regressor {
  private final Layout layout;
  private final int window;
  // One array a feature, so that the distance loops vectorise.
  private final float[][] columns;
  private final int[] nearest;
  private double[] targets = new double[0];
  private float[] distances = new float[0];
  private long added;

  public NearestNeighbours(Layout layout, int k, int window) {
    this.layout = layout;
    this.window = window;
    this.columns = new float[layout.size()][0];
    this.nearest = new int[k];
  }

  @Override
  public double predict(Features x) {
    int size = (int) Math.min(added, window);
    measure(x, size);
    int found = 0;
    // Newest first, so that among equally near rows the latest count.
    int newest = (int) ((added + window - 1) % window);
    for (int age = 0; age < size; age++) {
      int row = age <= newest ? newest - age : newest - age + window;
      if (found < nearest.length || distances[row] < distances[nearest[found - 1]]) {
        int at = found < nearest.length ? found++ : found - 1;
        for (; at > 0 && distances[row] < distances[nearest[at - 1]]; at--) {
          nearest[at] = nearest[at - 1];
        }
        nearest[at] = row;
      }
    }
    double sum = 0;
    double total = 0;
    for (int i = 0; i < found; i++) {
      double weight = 1 / (Math.sqrt(distances[nearest[i]]) + 1e-6);
      sum += weight * targets[nearest[i]];
      total += weight;
    }
    return found == 0 ? 0 : sum / total;
  }

  private void measure(Features x, int size) {
    if (distances.length < size) {
      distances = new float[targets.length];
    }
    float[] squared = distances;
    Arrays.fill(squared, 0);
    for (int j = 0; j < columns.length; j++) {
      float[] column = columns[j];
      float value = valueOf(x, j);
      if (layout.ordered(j)) {
        for (int row = 0; row < size; row++) {
          squared[row] += (column[row] - value) * (column[row] - value);
        }
      } else {
        for (int row = 0; row < size; row++) {
          squared[row] += column[row] == value ? 0 : 2;
        }
      }
    }
  }

  private float valueOf(Features x, int feature) {
    return layout.ordered(feature) ? x.dense[feature] : (float) x.bins[feature];
  }

  @Override
  public void learn(Features x, double target, double weight) {
    int row = (int) (added++ % window);
    if (row == targets.length) {
      targets = Arrays.copyOf(targets, Math.min(window, Math.max(16, 2 * row)));
      Arrays.setAll(columns, j -> Arrays.copyOf(columns[j], targets.length));
    }
    for (int j = 0; j < columns.length; j++) {
      columns[j][row] = valueOf(x, j);
    }
    targets[row] = target;
  }

  @Override
  public void sync(StateChannel channel) {
    added = channel.sync(added);
    targets = channel.resized(targets);
    Arrays.setAll(columns, j -> channel.resized(columns[j]));
  }
}
