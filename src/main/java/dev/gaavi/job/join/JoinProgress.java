package dev.gaavi.job.join;

import dev.gaavi.definition.Join;
import dev.gaavi.job.storage.KeyedBytes;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.state.ListState;

/** How far one subtask has come in event time, and from when on each join has seen every event. */
final class JoinProgress {
  private final ListState<byte[]> saved;
  private final Map<String, Long> latestBySource = new HashMap<>();
  private final Map<Long, Long> blindUntil = new HashMap<>();
  private long watermark = Long.MIN_VALUE;

  /** A unit may come from any earlier subtask, so the furthest of them counts. */
  JoinProgress(KeyedBytes keyed) throws Exception {
    saved = keyed.union("progress");
    boolean first = true;
    for (byte[] bytes : saved.get()) {
      var reader = new StateReader(bytes);
      watermark = Math.max(watermark, reader.sync(0L));
      for (int left = reader.sync(0); left > 0; left--) {
        saw(reader.sync(""), reader.sync(0L));
      }
      Map<Long, Long> theirs = new HashMap<>();
      for (int left = reader.sync(0); left > 0; left--) {
        theirs.put(reader.sync(0L), reader.sync(0L));
      }
      if (first) {
        blindUntil.putAll(theirs);
      }
      first = false;
      blindUntil.keySet().retainAll(theirs.keySet());
      blindUntil.replaceAll((join, time) -> Math.max(time, theirs.getOrDefault(join, time)));
    }
  }

  long watermark() {
    return watermark;
  }

  void reach(long time) {
    watermark = Math.max(watermark, time);
  }

  void saw(String source, long time) {
    latestBySource.merge(source, time, Math::max);
  }

  /** A new join has missed the outcomes that were read before it came. */
  void follow(Map<Long, Join> joins) {
    blindUntil.keySet().retainAll(joins.keySet());
    joins.forEach(
        (fingerprint, join) ->
            blindUntil.putIfAbsent(
                fingerprint,
                join.fields().stream()
                    .filter(field -> !field.before())
                    .mapToLong(
                        field ->
                            latestBySource.getOrDefault(field.events().source(), Long.MIN_VALUE))
                    .reduce(Long.MIN_VALUE, Math::max)));
  }

  /** Whether the join has seen all of a window that began at this time. */
  boolean sawWhole(long fingerprint, long exposedAt) {
    return exposedAt > blindUntil.getOrDefault(fingerprint, Long.MAX_VALUE);
  }

  void save() throws Exception {
    var writer = new StateWriter();
    writer.sync(watermark);
    writer.sync(latestBySource.size());
    latestBySource.forEach(
        (source, time) -> {
          writer.sync(source);
          writer.sync(time.longValue());
        });
    writer.sync(blindUntil.size());
    blindUntil.forEach(
        (join, time) -> {
          writer.sync(join.longValue());
          writer.sync(time.longValue());
        });
    saved.update(List.of(writer.drain()));
  }
}
