package dev.gaavi.stats;

/** Small numeric helpers that Java 17 lacks. */
public final class Numbers {
  private Numbers() {}

  public static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
  }

  public static double square(double value) {
    return value * value;
  }

  /** SplitMix64's finaliser: a fixed, well-mixed function of its argument. */
  public static long mix(long value) {
    long z = value * 0x9E3779B97F4A7C15L + 0x632BE59BD9B4E019L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
