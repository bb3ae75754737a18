package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Arrays;

/**
 * Guesses how far the next value may lie, from the most extreme ones so far. The guess passes the
 * record by the record's lead over the fourth value: by nothing for a rate, and by much for a heavy
 * tail. Up to the first quarter of the values is forgotten, since models start out with large
 * errors.
 */
public final class Extremes implements Stateful {
  private static final int KEPT = 4;

  private final double[] highest = new double[KEPT];
  private final double[] negatedLowest = new double[KEPT];
  private final double[] nextHighest = new double[KEPT];
  private final double[] nextNegatedLowest = new double[KEPT];
  private long count;

  public void add(double value) {
    boolean powerOfFour = Long.bitCount(count) == 1 && Long.numberOfTrailingZeros(count) % 2 == 0;
    if (powerOfFour) {
      System.arraycopy(nextHighest, 0, highest, 0, KEPT);
      System.arraycopy(nextNegatedLowest, 0, negatedLowest, 0, KEPT);
    }
    if (count++ == 0 || powerOfFour) {
      Arrays.fill(nextHighest, value);
      Arrays.fill(nextNegatedLowest, -value);
    }
    insert(highest, value);
    insert(negatedLowest, -value);
    insert(nextHighest, value);
    insert(nextNegatedLowest, -value);
  }

  public double low() {
    return -beyond(negatedLowest);
  }

  public double high() {
    return beyond(highest);
  }

  private static double beyond(double[] top) {
    return top[0] + (top[0] - top[KEPT - 1]);
  }

  private static void insert(double[] top, double value) {
    if (value > top[KEPT - 1]) {
      int at = KEPT - 1;
      for (; at > 0 && value > top[at - 1]; at--) {
        top[at] = top[at - 1];
      }
      top[at] = value;
    }
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(highest);
    channel.sync(negatedLowest);
    channel.sync(nextHighest);
    channel.sync(nextNegatedLowest);
    count = channel.sync(count);
  }
}
