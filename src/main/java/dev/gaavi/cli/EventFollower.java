package dev.gaavi.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.alert.Destination;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.TopicReader;
import dev.gaavi.report.Findings;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * One reader of the events topic. Each destination has its own, so that a dead one holds up no
 * other.
 */
record EventFollower(
    JobConfig config,
    @Nullable Destination destination,
    @Nullable String group,
    @Nullable EventScreen screen) {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  void follow(boolean once) throws InterruptedException {
    try (var reader = new TopicReader(config.kafka(), config.topics().events(), group)) {
      Map<TopicPartition, Long> ends = reader.ends(PATIENCE);
      if (destination != null) {
        recall(destination, committed(ends));
      }
      draw();
      boolean uncommitted = false;
      for (long polls = 1; ; polls++) {
        try {
          uncommitted |= take(reader.poll());
          boolean settled = destination == null || destination.settle();
          if (settled && uncommitted && group != null) {
            reader.commit();
            uncommitted = false;
          }
          if (once && settled && reader.reached(ends, PATIENCE)) {
            return;
          }
          // This takes up partitions that were added, and notices a broker that has gone.
          if (polls % 100 == 0) {
            reader.ends(PATIENCE);
          }
        } catch (RetriableException e) {
          if (once) {
            throw e;
          }
          Terminal.note("Kafka does not answer; trying again: " + e.getMessage());
        }
      }
    }
  }

  /** Where the group goes on. An offset past the end belongs to an earlier topic of this name. */
  private Map<TopicPartition, Long> committed(Map<TopicPartition, Long> ends) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    try (var consumer = config.kafka().consumer(group)) {
      Map<TopicPartition, OffsetAndMetadata> stored = consumer.committed(ends.keySet(), PATIENCE);
      ends.forEach(
          (partition, end) -> {
            OffsetAndMetadata own = stored.get(partition);
            if (own != null && own.offset() <= end) {
              offsets.put(partition, own.offset());
            }
          });
    }
    return offsets;
  }

  /** The topic is the only record of what stands, so the part that was dealt with is read again. */
  private void recall(Destination destination, Map<TopicPartition, Long> until) {
    if (until.isEmpty()) {
      return;
    }
    try (var past = new TopicReader(config.kafka(), config.topics().events(), null)) {
      past.readToEnd(
          PATIENCE,
          record -> {
            if (record.offset()
                < until.getOrDefault(new TopicPartition(record.topic(), record.partition()), 0L)) {
              Findings.parse(record.value())
                  .ifPresent(
                      event -> destination.recall(event, Instant.ofEpochMilli(record.timestamp())));
            }
          });
    }
  }

  /** Shows and delivers a batch, and says whether it held anything. */
  private boolean take(ConsumerRecords<byte[], byte[]> records) throws InterruptedException {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      JsonNode event = Findings.parse(record.value()).orElse(null);
      if (screen != null) {
        screen.show(record, event);
      }
      if (event != null && destination != null) {
        Optional<String> refusal = destination.take(event);
        if (refusal.isPresent()) {
          new RefusedEvents(config).keep(record, event, refusal.get());
        }
      }
    }
    if (!records.isEmpty()) {
      draw();
    }
    return !records.isEmpty();
  }

  private void draw() {
    if (screen != null) {
      screen.draw();
    }
  }
}
