package dev.gaavi.learn;

/**
 * The rows that lie on given sides of two features' cuts.
 *
 * @param strength by how many standard errors their mean differs from that of the other rows
 * @param share their share of all rows, by weight
 */
public record Corner(Side first, Side second, double strength, double share) {
  /**
   * The bins of a number from {@code from} to {@code to}, or the codes of a category in steps of
   * {@code step}.
   */
  public record Side(int feature, int from, int to, int step) {}
}
