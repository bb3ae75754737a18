package dev.gaavi.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Spelling;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.format.RecordParser;
import org.jspecify.annotations.Nullable;

/**
 * A record as it came from Kafka. It is decoded where its definition is known.
 *
 * @param experiment its {@code experiment} field, else its key, else empty
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and Flink serializes arrays fastest.
public record Incoming(
    String experiment, byte @Nullable [] key, byte @Nullable [] value, int partition, long offset) {
  private static final int OVERHEAD = 100;

  public static Incoming of(
      byte @Nullable [] key, byte @Nullable [] value, int partition, long offset) {
    String named = value == null ? "" : experimentField(value);
    String id = named.isEmpty() && key != null ? Spelling.trim(new String(key, UTF_8)) : named;
    // One character too many is enough to match no definition.
    return new Incoming(
        id.substring(0, Math.min(id.length(), Experiment.LONGEST_NAME + 1)),
        key,
        value,
        partition,
        offset);
  }

  private static String experimentField(byte[] value) {
    try {
      return RecordParser.experimentOf(value);
    } catch (UnusableRecord foundAgainWhenDecoded) {
      return "";
    }
  }

  int memory() {
    return OVERHEAD + (key == null ? 0 : key.length) + (value == null ? 0 : value.length);
  }
}
