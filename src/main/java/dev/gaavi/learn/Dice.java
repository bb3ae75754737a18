package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;

/** A random generator whose whole state is one number, so that it can be saved. */
public final class Dice implements Stateful {
  private long position;

  public Dice(long seed) {
    position = Numbers.mix(seed);
  }

  public long nextLong() {
    return Numbers.mix(position++);
  }

  public int below(int bound) {
    return (int) (((nextLong() >>> 32) * bound) >>> 32);
  }

  public double uniform() {
    return (nextLong() >>> 11) * 0x1p-53;
  }

  @Override
  public void sync(StateChannel channel) {
    position = channel.sync(position);
  }
}
