package dev.gaavi.job.sources;

import dev.gaavi.definition.Source;
import java.time.Duration;

/**
 * One partition's event time, which its records alone decide, and for how long it has been silent.
 */
public final class PartitionClock {
  public static final long UNSET = Long.MIN_VALUE;

  /** Long enough for a producer that has begun to fill a topic to reach every partition. */
  static final long EMPTY_AFTER_MILLIS = 10_000;

  private static final long NEVER = Long.MAX_VALUE;

  private final Source source;
  private long latest;
  private long nextOffset;
  private long silentSince = NEVER;
  private long emptySince = NEVER;
  private boolean idle;

  public PartitionClock(Source source, long latest, long nextOffset) {
    this.source = source;
    this.latest = latest;
    this.nextOffset = nextOffset;
  }

  void heard(long offset) {
    nextOffset = offset + 1;
    silentSince = NEVER;
    emptySince = NEVER;
    idle = false;
  }

  void reach(long time) {
    latest = Math.max(latest, time);
  }

  long latest() {
    return latest;
  }

  long nextOffset() {
    return nextOffset;
  }

  /** Every later event at or before this time is late. */
  public long watermark() {
    return latest == UNSET ? UNSET : latest - source.lateness().toMillis() - 1;
  }

  /**
   * Takes what the broker has said of the partition. Only its word counts as silence, so that an
   * outage or a backlog never does.
   */
  void probed(PartitionProbe.Finding finding, long now) {
    boolean empty = finding == PartitionProbe.Finding.EMPTY_BESIDE_OTHERS && latest == UNSET;
    silentSince =
        finding == PartitionProbe.Finding.UNREAD_OR_UNKNOWN ? NEVER : Math.min(silentSince, now);
    emptySince = empty ? Math.min(emptySince, now) : NEVER;
    Duration patience = source.idleAfter();
    idle |=
        now - emptySince >= EMPTY_AFTER_MILLIS
            || (patience != null && now - silentSince >= patience.toMillis());
  }

  /** Whether the join goes on without it. */
  boolean idle() {
    return idle;
  }

  long waitedMillis(long now) {
    return idle ? 0 : Math.max(0, now - silentSince);
  }
}
