package dev.gaavi.job.join;

import static java.util.Objects.requireNonNull;

import dev.gaavi.job.definitions.DefinitionFeed;
import dev.gaavi.job.definitions.LiveDefinitions;
import dev.gaavi.job.sources.RawEvent;
import dev.gaavi.job.storage.BundlingOperator;
import dev.gaavi.job.storage.KeyedBytes;
import dev.gaavi.kafka.JobConfig;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * Gathers events by unit, and holds the watermark back meanwhile. Definitions are read before each
 * bundle is worked on, so an event meets every one that was published before it. Where a bundle
 * ends changes no row.
 */
final class JoinOperator extends BundlingOperator<Joined>
    implements OneInputStreamOperator<RawEvent, Joined> {
  private static final long serialVersionUID = 1;
  private static final long TICK_MILLIS = 200;
  private static final long BUNDLE_BYTES = 8 << 20;

  private final JobConfig job;
  private final DefinitionFeed feed;
  private transient Map<String, List<RawEvent>> bundle;
  private transient LiveDefinitions definitions;
  private transient JoinProgress progress;
  private transient JoinOutput results;
  private transient Units units;
  private transient StallWatch stalls;
  private transient Counter events;
  private transient long bundleBytes;
  private transient long heldWatermark;
  private transient boolean started;

  @SuppressWarnings("NullAway.Init") // Flink calls open() first.
  JoinOperator(JobConfig job, DefinitionFeed feed) {
    this.job = job;
    this.feed = feed;
  }

  @Override
  public void open() throws Exception {
    super.open();
    var keyed = new KeyedBytes(this);
    MetricGroup group = getMetricGroup().addGroup("gaavi");
    bundle = new LinkedHashMap<>();
    definitions = LiveDefinitions.ofAll(job, feed, keyed);
    progress = new JoinProgress(keyed);
    results = new JoinOutput(joined -> output.collect(new StreamRecord<>(joined)), group, job);
    units = new Units(keyed, job.sources(), progress, results);
    stalls = new StallWatch(job.sources());
    heldWatermark = Long.MIN_VALUE;
    events = group.counter("raw_events");
    group.gauge("join_held_seconds", stalls::heldSeconds);
    every(TICK_MILLIS, this::work);
  }

  @Override
  public void processElement(StreamRecord<RawEvent> element) throws Exception {
    RawEvent event = element.getValue();
    if (event.report() != null) {
      stalls
          .take(event.source(), event.report(), now())
          .ifPresent(message -> units.joinedIds().forEach(id -> results.stalled(id, message)));
      return;
    }
    events.inc();
    bundle.computeIfAbsent(event.key(), ignored -> new ArrayList<>(2)).add(event);
    bundleBytes += 2L * requireNonNull(event.record()).memory();
    if (bundleBytes >= BUNDLE_BYTES) {
      work();
    }
  }

  @Override
  public void processWatermark(Watermark mark) {
    heldWatermark = Math.max(heldWatermark, mark.getTimestamp());
  }

  /** Never passed on: the sorter must wait for every subtask. */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) {}

  private void work() throws Exception {
    if (!definitions.update(now(), !bundle.isEmpty()).isEmpty() || !started) {
      units.follow(definitions.all());
    }
    if (!started) {
      started = true;
      super.processWatermark(new Watermark(progress.watermark()));
    }
    for (Map.Entry<String, List<RawEvent>> unit : bundle.entrySet()) {
      units.take(unit.getKey(), unit.getValue());
    }
    bundle.clear();
    bundleBytes = 0;
    if (heldWatermark > progress.watermark()) {
      progress.reach(heldWatermark);
      super.processWatermark(new Watermark(heldWatermark));
    }
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
    work();
    progress.save();
    definitions.save();
  }

  @Override
  public void finish() throws Exception {
    work();
  }

  @Override
  public void close() throws Exception {
    try (feed) {
      super.close();
    }
  }
}
