package dev.gaavi.job.sources;

import static java.util.Objects.requireNonNull;

import dev.gaavi.kafka.registry.ValueReader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.jspecify.annotations.Nullable;

/**
 * Kafka's reader, with each partition's watermark and idleness taken from its {@link
 * PartitionClock}.
 */
final class TimedReader implements SourceReader<RawEvent, KafkaPartitionSplit> {
  private static final long TICK_MILLIS = 100;
  private static final int TICKS_A_PROBE = 10;

  /** A partition, and how it stood when it was last looked at. */
  private static final class Partition {
    final String split;
    final PartitionClock clock;
    long reported = PartitionClock.UNSET;
    long offsetAtProbe = Long.MIN_VALUE;

    Partition(String split, PartitionClock clock) {
      this.split = split;
      this.clock = clock;
    }
  }

  private final EventSource source;
  private final SourceReaderContext context;
  private final SourceReader<RawEvent, KafkaPartitionSplit> kafka;
  private final PartitionProbe probe;
  private final Map<Integer, Partition> partitions = new HashMap<>();
  private CompletableFuture<Void> tick = CompletableFuture.completedFuture(null);
  private @Nullable CompletableFuture<Map<PartitionProbe.Place, PartitionProbe.Finding>> probing;
  private long ticks;
  private boolean settled;

  TimedReader(EventSource source, SourceReaderContext context) throws Exception {
    this.source = source;
    this.context = context;
    var values = new ValueReader(source.config().kafka().registry());
    context.metricGroup().addGroup("gaavi").gauge("registry_wait_seconds", values::waitedSeconds);
    var stamper = new EventStamper(source.declared(), source.place(), values);
    kafka =
        source
            .kafka(
                record ->
                    stamper.stamp(record, clock(record.partition()), System.currentTimeMillis()))
            .createReader(context);
    probe = new PartitionProbe(source.config().kafka(), source.declared().topic());
  }

  private PartitionClock clock(int partition) {
    return requireNonNull(partitions.get(partition)).clock;
  }

  @Override
  public InputStatus pollNext(ReaderOutput<RawEvent> output) throws Exception {
    if (tick.isDone()) {
      tick =
          new CompletableFuture<Void>().completeOnTimeout(null, TICK_MILLIS, TimeUnit.MILLISECONDS);
      long now = System.currentTimeMillis();
      boolean probeDue = ++ticks % TICKS_A_PROBE == 0;
      probe(probeDue, now);
      announce(output, probeDue, now);
    }
    return kafka.pollNext(output);
  }

  private void probe(boolean due, long now) {
    if (probing != null && probing.isDone()) {
      probing
          .join()
          .forEach(
              (place, finding) -> {
                if (clock(place.partition()).nextOffset() == place.offset()) {
                  clock(place.partition()).probed(finding, now);
                }
              });
      probing = null;
    }
    if (due && probing == null) {
      List<PartitionProbe.Place> quiet = new ArrayList<>();
      partitions.forEach(
          (number, partition) -> {
            if (partition.offsetAtProbe == partition.clock.nextOffset()
                && !partition.clock.idle()) {
              quiet.add(new PartitionProbe.Place(number, partition.offsetAtProbe));
            }
            partition.offsetAtProbe = partition.clock.nextOffset();
          });
      probing = quiet.isEmpty() ? null : probe.ask(quiet);
    }
  }

  private void announce(ReaderOutput<RawEvent> output, boolean reportAll, long now) {
    if (partitions.isEmpty() && settled) {
      output.markIdle();
    } else if (partitions.isEmpty()) {
      context.sendSplitRequest();
    }
    // Partitions that have woken come first, or the others would move the watermark past them.
    for (Partition partition : partitions.values()) {
      if (!partition.clock.idle()) {
        output.createOutputForSplit(partition.split).markActive();
      }
    }
    partitions.forEach(
        (number, partition) -> {
          PartitionClock clock = partition.clock;
          SourceOutput<RawEvent> own = output.createOutputForSplit(partition.split);
          boolean moved = clock.latest() != partition.reported;
          if (moved || reportAll) {
            own.collect(
                RawEvent.of(
                    source.place(),
                    new RawEvent.Report(number, clock.latest(), clock.waitedMillis(now))));
          }
          if (moved) {
            partition.reported = clock.latest();
            own.emitWatermark(new Watermark(clock.watermark()));
          }
          if (clock.idle()) {
            own.markIdle();
          }
        });
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return CompletableFuture.anyOf(kafka.isAvailable(), tick).thenAccept(either -> {});
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    for (KafkaPartitionSplit split : splits) {
      var clock =
          new PartitionClock(
              source.declared(), TimedSplit.latestOf(split), split.getStartingOffset());
      partitions.put(split.getPartition(), new Partition(split.splitId(), clock));
    }
    kafka.addSplits(splits);
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
    return kafka.snapshotState(checkpoint).stream()
        .<KafkaPartitionSplit>map(
            split -> new TimedSplit(split, clock(split.getPartition()).latest()))
        .toList();
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    settled |= event instanceof SettlingEnumerator.Settled;
  }

  @Override
  public void start() {
    kafka.start();
  }

  @Override
  public void notifyNoMoreSplits() {
    kafka.notifyNoMoreSplits();
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    kafka.notifyCheckpointComplete(checkpoint);
  }

  @Override
  public void pauseOrResumeSplits(Collection<String> pause, Collection<String> resume) {
    kafka.pauseOrResumeSplits(pause, resume);
  }

  @Override
  public void close() throws Exception {
    try (probe) {
      kafka.close();
    }
  }
}
