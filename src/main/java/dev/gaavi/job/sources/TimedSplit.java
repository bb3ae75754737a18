package dev.gaavi.job.sources;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * A partition's offset with its clock, so that what is late does not depend on restarts or
 * rescaling.
 */
final class TimedSplit extends KafkaPartitionSplit {
  private final long latest;

  TimedSplit(KafkaPartitionSplit split, long latest) {
    super(split.getTopicPartition(), split.getStartingOffset());
    this.latest = latest;
  }

  static long latestOf(KafkaPartitionSplit split) {
    return split instanceof TimedSplit timed ? timed.latest : PartitionClock.UNSET;
  }

  /** Writes the clock before the connector's own bytes, under the connector's version. */
  record Serializer(SimpleVersionedSerializer<KafkaPartitionSplit> plain)
      implements SimpleVersionedSerializer<KafkaPartitionSplit> {
    @Override
    public int getVersion() {
      return plain.getVersion();
    }

    @Override
    public byte[] serialize(KafkaPartitionSplit split) throws IOException {
      byte[] rest = plain.serialize(split);
      return ByteBuffer.allocate(Long.BYTES + rest.length)
          .putLong(latestOf(split))
          .put(rest)
          .array();
    }

    @Override
    public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
      return new TimedSplit(
          plain.deserialize(version, Arrays.copyOfRange(bytes, Long.BYTES, bytes.length)),
          ByteBuffer.wrap(bytes).getLong());
    }
  }
}
