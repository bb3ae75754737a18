package dev.gaavi.learn;

/** How many features of each kind a row has. Numeric ones come first. */
public record Layout(int numeric, int categorical) {
  /** Bins of equal share that a numeric feature is cut into. */
  public static final int BINS = 16;

  /** The bin of a numeric feature that is missing. */
  public static final int MISSING_BIN = BINS;

  /** Categories told apart in one feature. Later ones share the last code. */
  public static final int LEVELS = 256;

  /** One-hot places for one categorical feature. Codes beyond them wrap around. */
  public static final int SLOTS = 32;

  public int size() {
    return numeric + categorical;
  }

  public int denseWidth() {
    return numeric + categorical * SLOTS;
  }

  public boolean ordered(int feature) {
    return feature < numeric;
  }

  /** How many values {@link Features#bins} can take for this feature. */
  public int cells(int feature) {
    return ordered(feature) ? BINS + 1 : LEVELS;
  }

  /** Where a feature starts in a table of all features' cells; at {@link #size()}, its length. */
  public int firstCell(int feature) {
    return ordered(feature)
        ? feature * (BINS + 1)
        : numeric * (BINS + 1) + (feature - numeric) * LEVELS;
  }

  /** The place in the dense vector that stands for a category's code. */
  public int slot(int feature, int code) {
    return numeric + (feature - numeric) * SLOTS + code % SLOTS;
  }
}
