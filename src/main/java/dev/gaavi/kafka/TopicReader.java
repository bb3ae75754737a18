package dev.gaavi.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Reads every partition of one topic, committed records only. */
public final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;

  /** With a group, reading starts where that group last committed; otherwise at the beginning. */
  public TopicReader(Connection kafka, String topic, @Nullable String group) {
    this.consumer = kafka.consumer(group);
    this.topic = topic;
  }

  /** Takes up any new partitions, and returns where each one now ends. */
  public Map<TopicPartition, Long> ends(Duration timeout) {
    Set<TopicPartition> partitions =
        consumer.partitionsFor(topic, timeout).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .collect(Collectors.toSet());
    if (partitions.isEmpty()) {
      throw new UnknownTopicOrPartitionException("the topic " + topic + " does not exist");
    }
    if (!partitions.equals(consumer.assignment())) {
      consumer.assign(partitions);
    }
    return consumer.endOffsets(partitions, timeout);
  }

  /** Where each partition that is being read now starts. */
  public Map<Integer, Long> starts(Duration timeout) {
    return consumer.beginningOffsets(consumer.assignment(), timeout).entrySet().stream()
        .collect(Collectors.toMap(start -> start.getKey().partition(), Map.Entry::getValue));
  }

  public boolean reached(Map<TopicPartition, Long> ends, Duration timeout) {
    return ends.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), timeout) >= end.getValue());
  }

  public ConsumerRecords<byte[], byte[]> poll() {
    return consumer.poll(POLL);
  }

  /** Reads up to the present end. It gives up if the broker is silent for {@code timeout}. */
  public void readToEnd(Duration timeout, Consumer<ConsumerRecord<byte[], byte[]>> records) {
    Map<TopicPartition, Long> ends = ends(timeout);
    for (long heard = System.nanoTime(); !reached(ends, timeout); ) {
      ConsumerRecords<byte[], byte[]> batch = poll();
      batch.forEach(records);
      heard = batch.isEmpty() ? heard : System.nanoTime();
      if (System.nanoTime() - heard > timeout.toNanos()) {
        throw new TimeoutException("the broker stopped sending " + topic);
      }
    }
  }

  /** Commits everything that has been polled. */
  public void commit() {
    consumer.commitSync();
  }

  /** Commits everything that has been polled, with a note beside each offset. */
  public void commit(String note) {
    consumer.commitSync(
        consumer.assignment().stream()
            .collect(
                Collectors.toMap(
                    partition -> partition,
                    partition -> new OffsetAndMetadata(consumer.position(partition), note))));
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
  }
}
