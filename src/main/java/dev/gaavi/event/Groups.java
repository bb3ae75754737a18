package dev.gaavi.event;

/** Each arm's plain figures, with nothing adjusted for. A mean of no rows is NaN. */
public record Groups(Group control, Group treatment) {
  /** The rows of one arm. */
  public record Group(long count, double mean) {}
}
