package dev.gaavi.job.definitions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gaavi.definition.Spelling;
import dev.gaavi.format.Position;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.TopicReader;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The compacted topic of definitions. Each subtask reads it for itself: nothing orders two Flink
 * inputs, while a subtask that reads the topic to its end first knows every definition that was
 * published before the rows in its hands.
 */
public final class DefinitionTopic implements DefinitionFeed {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(DefinitionTopic.class);

  private final Connection kafka;
  private final String topic;
  private transient @Nullable TopicReader reader;
  private transient @Nullable Map<Integer, Long> resumeAt;

  public DefinitionTopic(Connection kafka, String topic) {
    this.kafka = kafka;
    this.topic = topic;
  }

  @Override
  public void open(Map<Integer, Long> offsets) {
    reader = new TopicReader(kafka, topic, null);
    resumeAt = Map.copyOf(offsets);
  }

  @Override
  public boolean catchUp(Duration patience, Consumer<Change> changes) {
    TopicReader records = requireNonNull(reader);
    try {
      Map<Integer, Long> offsets = resumeAt;
      if (offsets != null) {
        records
            .ends(patience)
            .forEach(
                (partition, end) -> {
                  // An offset past the end means that the topic has been made anew.
                  long offset = offsets.getOrDefault(partition.partition(), 0L);
                  records.seek(partition, offset > end ? 0 : offset);
                });
        resumeAt = null;
      }
      records.readToEnd(
          patience,
          record ->
              changes.accept(
                  new Change(
                      record.key() == null ? "" : Spelling.trim(new String(record.key(), UTF_8)),
                      record.value(),
                      new Position(record.partition(), record.offset()))));
      return true;
    } catch (RetriableException e) {
      LOG.warn("The topic {} cannot be read for now: {}", topic, e.getMessage());
      return false;
    }
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
    }
  }
}
