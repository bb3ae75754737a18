package dev.gaavi.learn;

/** Loops over whole arrays, in the form that the JIT runs fastest. */
public final class Vectors {
  private Vectors() {}

  public static void addScaled(float[] sum, float[] term, float scale) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += scale * term[i];
    }
  }

  /** Four sums, because the JIT may not reorder one. */
  public static float dot(float[] left, float[] right) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int i = 0;
    for (; i + 3 < left.length; i += 4) {
      a += left[i] * right[i];
      b += left[i + 1] * right[i + 1];
      c += left[i + 2] * right[i + 2];
      d += left[i + 3] * right[i + 3];
    }
    for (; i < left.length; i++) {
      a += left[i] * right[i];
    }
    return a + b + (c + d);
  }
}
