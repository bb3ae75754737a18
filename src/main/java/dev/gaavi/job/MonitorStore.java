package dev.gaavi.job;

import dev.gaavi.definition.Experiment;
import dev.gaavi.format.MonitorBytes;
import dev.gaavi.format.RecordParser;
import dev.gaavi.monitor.Monitor;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.state.ValueState;

/**
 * Monitors in keyed state, behind a cache of live ones. A monitor is written out when it is evicted
 * and before each checkpoint, so the backend's speed matters little.
 */
final class MonitorStore {
  /** How long the run numbers of an ended experiment are kept. */
  private static final Duration RUNS_KEPT = Duration.ofDays(90);

  /** What objects take beyond their numbers. */
  private static final long OVERHEAD = 16 << 10;

  /** A monitor in the cache. */
  static final class Live {
    final Monitor monitor;
    RecordParser parser;
    private long memory;
    private long rows;
    private long measureAt = 64;
    private boolean dirty;

    private Live(Monitor monitor) {
      this.monitor = monitor;
      this.parser = new RecordParser(monitor.row());
    }
  }

  private final KeyedBytes keyed;
  private final ValueState<byte[]> monitors;
  private final ValueState<byte[]> endedRuns;
  private final MonitorBytes format = new MonitorBytes();
  private final Map<String, Live> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final long budget;
  private long memory;

  MonitorStore(KeyedBytes keyed, long budget) {
    this.keyed = keyed;
    this.budget = budget;
    monitors = keyed.value("monitors", null);
    endedRuns = keyed.value("ended-runs", RUNS_KEPT);
  }

  List<String> storedIds() {
    return keyed.keys("monitors");
  }

  boolean cached(String id) {
    return cache.containsKey(id);
  }

  /** The monitor that is stored under this id. Call {@link #release} after using it. */
  Live take(String id) throws IOException {
    Live live = cache.get(id);
    if (live != null) {
      return live;
    }
    keyed.select(id);
    MonitorBytes.Sized<Monitor> restored = format.restore(monitors.value());
    return admit(restored.value(), restored.memory());
  }

  /** A new monitor, whose runs are numbered after any that ended under this id. */
  Live start(String id, Experiment definition) throws IOException {
    keyed.select(id);
    Map<String, Integer> runs = new TreeMap<>();
    byte[] ended = endedRuns.value();
    if (ended != null) {
      Monitor.syncRuns(new StateReader(ended), runs);
      endedRuns.clear();
    }
    var monitor = new Monitor(id, definition, runs);
    return admit(monitor, MonitorBytes.save(monitor).memory());
  }

  private Live admit(Monitor monitor, long size) {
    var live = new Live(monitor);
    resize(live, size);
    cache.put(monitor.id(), live);
    return live;
  }

  private void resize(Live live, long size) {
    memory += size + OVERHEAD - live.memory;
    live.memory = size + OVERHEAD;
  }

  /** Notes that a monitor has changed, and makes room. */
  void release(Live live, int rows) throws IOException {
    live.dirty = true;
    live.rows += rows;
    // A young monitor grows quickly, and writing it out is how it is measured.
    if (live.rows >= live.measureAt) {
      live.measureAt = 8 * live.rows;
      write(live);
    }
    for (Iterator<Live> oldest = cache.values().iterator();
        memory > budget && cache.size() > 1;
        oldest.remove()) {
      Live evicted = oldest.next();
      write(evicted);
      memory -= evicted.memory;
    }
  }

  /** Frees everything but the numbers of its runs. */
  void remove(Live live) throws IOException {
    cache.remove(live.monitor.id());
    memory -= live.memory;
    keyed.select(live.monitor.id());
    monitors.clear();
    endedRuns.update(
        StateWriter.save(channel -> Monitor.syncRuns(channel, new TreeMap<>(live.monitor.runs()))));
  }

  void writeAll() throws IOException {
    for (Live live : cache.values()) {
      write(live);
    }
  }

  private void write(Live live) throws IOException {
    if (live.dirty) {
      MonitorBytes.Sized<byte[]> saved = MonitorBytes.save(live.monitor);
      keyed.select(live.monitor.id());
      monitors.update(saved.value());
      resize(live, saved.memory());
      live.dirty = false;
    }
  }
}
