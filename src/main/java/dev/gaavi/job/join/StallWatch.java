package dev.gaavi.job.join;

import dev.gaavi.definition.Source;
import dev.gaavi.job.sources.PartitionClock;
import dev.gaavi.job.sources.RawEvent;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Compares the reports of all partitions, and finds the sources that hold the join back. */
final class StallWatch {
  private static final long PATIENCE_MILLIS = 30_000;
  private static final long LEAST_LAG_MILLIS = 60_000;
  private static final long REPEAT_MILLIS = 3_600_000;

  private final List<Source> sources;
  private final Map<List<Integer>, Long> held = new HashMap<>();
  private final Map<Integer, Long> warnedAt = new HashMap<>();
  private long newest = PartitionClock.UNSET;

  // Metric reporters read this from their own threads.
  private volatile long heldSeconds;

  StallWatch(List<Source> sources) {
    this.sources = sources;
  }

  /** The longest that a partition has been silent while others are well ahead of it. */
  long heldSeconds() {
    return heldSeconds;
  }

  /** Returns what to warn of, at most once an hour for a source. */
  Optional<String> take(int place, RawEvent.Report report, long now) {
    Source source = sources.get(place);
    newest = Math.max(newest, report.latest());
    boolean behind =
        newest > report.latest() + Math.max(LEAST_LAG_MILLIS, source.lateness().toMillis());
    long waited = behind ? report.waitedMillis() : 0;
    if (waited > 0) {
      held.put(List.of(place, report.partition()), waited);
    } else {
      held.remove(List.of(place, report.partition()));
    }
    heldSeconds = held.values().stream().reduce(0L, Math::max) / 1000;
    if (waited < PATIENCE_MILLIS
        || now < warnedAt.getOrDefault(place, Long.MIN_VALUE) + REPEAT_MILLIS) {
      return Optional.empty();
    }
    warnedAt.put(place, now);
    return Optional.of(
        "no rows are made until the source '"
            + source.name()
            + "' goes on: partition "
            + report.partition()
            + (report.latest() == PartitionClock.UNSET
                ? " has had no event"
                : " has been silent since its event of " + Instant.ofEpochMilli(report.latest()))
            + ", while others have reached "
            + Instant.ofEpochMilli(newest)
            + ". Check its producer, or set idle_after if such silence is normal");
  }
}
