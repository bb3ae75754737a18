package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/**
 * Says when to refit: each time the rows have grown by a share, within a least and a greatest gap.
 */
public final class Schedule implements Stateful {
  /** A gap between refits: at least these rows, and this share of all so far. */
  public record Rest(int rows, double share) {}

  private final int leastGap;
  private final double growth;
  private final long greatestGap;
  private long count;
  private long next;

  public Schedule(int leastGap, double growth, long greatestGap) {
    this.leastGap = leastGap;
    this.growth = growth;
    this.greatestGap = greatestGap;
    this.next = leastGap;
  }

  /** Counts a row, and says whether a refit is due. */
  public boolean tick() {
    if (++count < next) {
      return false;
    }
    next = count + Math.max(leastGap, Math.min((long) (count * growth), greatestGap));
    return true;
  }

  /** After a refit: puts the next off, within the greatest gap. */
  public void putOff(Rest rest) {
    long gap = Math.max(rest.rows(), (long) (count * rest.share()));
    next = Math.max(next, count + Math.min(gap, greatestGap));
  }

  public long count() {
    return count;
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    next = channel.sync(next);
  }
}
