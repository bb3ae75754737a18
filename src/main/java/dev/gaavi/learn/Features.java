package dev.gaavi.learn;

/** One row as regressors see it. It is overwritten for each row, so nothing is allocated. */
public final class Features {
  /** Standardised numbers never pass this size. */
  public static final float LIMIT = 7.9f;

  public final Layout layout;

  /** Standardised numbers, 0 where missing, and then a one-hot block for each category. */
  public final float[] dense;

  /** Each number's quantile bin, and then each category's code. */
  public final int[] bins;

  public Features(Layout layout) {
    this.layout = layout;
    this.dense = new float[layout.denseWidth()];
    this.bins = new int[layout.size()];
  }

  public void setCategory(int feature, int code) {
    dense[layout.slot(feature, bins[feature])] = 0;
    dense[layout.slot(feature, code)] = 1;
    bins[feature] = code;
  }

  /** Becomes {@code x} with one more numeric feature, the arm. */
  public void setWithArm(Features x, boolean treated) {
    int numeric = x.layout.numeric();
    System.arraycopy(x.dense, 0, dense, 0, numeric);
    System.arraycopy(x.bins, 0, bins, 0, numeric);
    dense[numeric] = treated ? 1 : -1;
    bins[numeric] = treated ? Layout.BINS - 1 : 0;
    for (int j = numeric; j < x.bins.length; j++) {
      setCategory(j + 1, x.bins[j]);
    }
  }
}
