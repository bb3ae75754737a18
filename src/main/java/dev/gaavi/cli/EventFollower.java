package dev.gaavi.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.alert.Courier;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.TopicReader;
import dev.gaavi.report.Findings;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * One reader of the events topic. Each destination has its own, so that a dead one holds up no
 * other.
 */
record EventFollower(
    @Nullable Courier courier, @Nullable String group, @Nullable EventScreen screen) {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  void follow(JobConfig config, boolean once) throws InterruptedException {
    try (var reader = new TopicReader(config.kafka(), config.topics().events(), group)) {
      Map<TopicPartition, Long> ends = reader.ends(PATIENCE);
      draw();
      for (long polls = 1; !once || !reader.reached(ends, PATIENCE); polls++) {
        try {
          if (take(reader.poll()) && group != null) {
            reader.commit();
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

  /** Shows and delivers a batch, and says whether it held anything. */
  private boolean take(ConsumerRecords<byte[], byte[]> records) throws InterruptedException {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      JsonNode event = Findings.parse(record.value()).orElse(null);
      if (screen != null) {
        screen.show(record, event);
      }
      if (event != null && courier != null) {
        courier.deliver(event);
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
