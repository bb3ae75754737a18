package dev.gaavi.learn;

/** Loops over whole arrays, in the form that the JIT runs fastest. */
public final class Vectors {
  private Vectors() {}

  public static void addScaled(float[] sum, float[] term, float scale) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += scale * term[i];
    }
  }

  /** The same as adding one after the other, in one pass. */
  public static void addScaled(
      float[] sum, float[] first, float firstScale, float[] second, float secondScale) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] = sum[i] + firstScale * first[i] + secondScale * second[i];
    }
  }

  /** Eight sums, because the JIT may not reorder one. */
  public static float dot(float[] left, float[] right) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    float e = 0;
    float f = 0;
    float g = 0;
    float h = 0;
    int whole = left.length & ~7;
    for (int i = 0; i < whole; i += 8) {
      a += left[i] * right[i];
      b += left[i + 1] * right[i + 1];
      c += left[i + 2] * right[i + 2];
      d += left[i + 3] * right[i + 3];
      e += left[i + 4] * right[i + 4];
      f += left[i + 5] * right[i + 5];
      g += left[i + 6] * right[i + 6];
      h += left[i + 7] * right[i + 7];
    }
    for (int i = whole; i < left.length; i++) {
      a += left[i] * right[i];
    }
    return a + b + (c + d) + (e + f + (g + h));
  }
}
