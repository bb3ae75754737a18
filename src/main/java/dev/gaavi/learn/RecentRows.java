package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Arrays;

/** The latest rows, at one byte a feature: numbers are kept to a sixteenth of their deviation. */
public final class RecentRows implements Stateful {
  private static final float STEPS = 16;

  private final Layout layout;
  private final int capacity;
  private byte[] values = new byte[0];
  private float[] targets = new float[0];
  private float[] weights = new float[0];
  private long added;

  public RecentRows(Layout layout, int capacity) {
    this.layout = layout;
    this.capacity = capacity;
  }

  public int size() {
    return (int) Math.min(added, capacity);
  }

  public void add(Features x, double target, double weight) {
    int row = (int) (added++ % capacity);
    if (row == targets.length) {
      int room = Math.min(capacity, Math.max(16, 2 * row));
      values = Arrays.copyOf(values, room * layout.size());
      targets = Arrays.copyOf(targets, room);
      weights = Arrays.copyOf(weights, room);
    }
    int start = row * layout.size();
    for (int j = 0; j < layout.size(); j++) {
      values[start + j] = (byte) (layout.ordered(j) ? Math.round(x.dense[j] * STEPS) : x.bins[j]);
    }
    targets[row] = (float) target;
    weights[row] = (float) weight;
  }

  /** Sets the dense part of {@code x} to a stored row. */
  public void load(int row, Features x) {
    int start = row * layout.size();
    for (int j = 0; j < layout.numeric(); j++) {
      x.dense[j] = values[start + j] * (1 / STEPS);
    }
    for (int j = layout.numeric(); j < layout.size(); j++) {
      x.setCategory(j, values[start + j] & 0xFF);
    }
  }

  /** A stored row's standardised value of a numeric feature. */
  public float number(int row, int feature) {
    return values[row * layout.size() + feature] * (1 / STEPS);
  }

  public float target(int row) {
    return targets[row];
  }

  public float weight(int row) {
    return weights[row];
  }

  @Override
  public void sync(StateChannel channel) {
    added = channel.sync(added);
    targets = channel.resized(targets);
    weights = channel.resized(weights);
    if (channel.restoring()) {
      values = new byte[targets.length * layout.size()];
    }
    channel.sync(values, size() * layout.size());
  }
}
