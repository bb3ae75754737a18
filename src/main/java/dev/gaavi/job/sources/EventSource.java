package dev.gaavi.job.sources;

import dev.gaavi.definition.Source;
import dev.gaavi.job.delivery.KafkaEnds;
import dev.gaavi.kafka.JobConfig;
import java.io.IOException;
import java.util.function.Function;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Flink's Kafka source for one topic of raw events, with a clock for each partition in its state.
 */
public record EventSource(JobConfig config, int place)
    implements org.apache.flink.api.connector.source.Source<
        RawEvent, KafkaPartitionSplit, KafkaSourceEnumState> {
  Source declared() {
    return config.sources().get(place);
  }

  KafkaSource<RawEvent> kafka(Function<ConsumerRecord<byte[], byte[]>, RawEvent> stamping) {
    return KafkaEnds.<RawEvent>reading(config, declared().topic())
        .setClientIdPrefix(config.name() + "-source-" + place)
        // The events of a new partition are late if it is not found soon.
        .setProperty("partition.discovery.interval.ms", "10000")
        .setDeserializer(new Stamping(stamping))
        .build();
  }

  /** For everything but reading. */
  private KafkaSource<RawEvent> kafka() {
    return kafka(
        record -> {
          throw new IllegalStateException("only a reader has clocks");
        });
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public SourceReader<RawEvent, KafkaPartitionSplit> createReader(SourceReaderContext context)
      throws Exception {
    return new TimedReader(this, context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return new SettlingEnumerator(kafka().createEnumerator(context), context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws IOException {
    return new SettlingEnumerator(kafka().restoreEnumerator(context, state), context);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return new TimedSplit.Serializer(kafka().getSplitSerializer());
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return kafka().getEnumeratorCheckpointSerializer();
  }

  /** Made where it is used, and never serialized. */
  private record Stamping(Function<ConsumerRecord<byte[], byte[]>, RawEvent> stamp)
      implements KafkaRecordDeserializationSchema<RawEvent> {
    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<RawEvent> out) {
      out.collect(stamp.apply(record));
    }

    @Override
    public TypeInformation<RawEvent> getProducedType() {
      return TypeInformation.of(RawEvent.class);
    }
  }
}
