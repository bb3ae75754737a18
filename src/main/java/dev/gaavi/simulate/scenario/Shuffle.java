package dev.gaavi.simulate.scenario;

import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** The numbers below a size, each once, in random order (Fisher and Yates, a step at a time). */
final class Shuffle implements IntSupplier {
  private final int[] unused;
  private final SplittableRandom random;
  private int left;

  Shuffle(int size, SplittableRandom random) {
    unused = IntStream.range(0, size).toArray();
    this.random = random;
    left = size;
  }

  @Override
  public int getAsInt() {
    int place = random.nextInt(left);
    int picked = unused[place];
    unused[place] = unused[--left];
    return picked;
  }
}
