package dev.gaavi.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import dev.gaavi.stats.Numbers;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * What one raw event means for its unit. A unit's events must be taken in the order of their {@link
 * #bytes()}, compared without sign: by time, exposures first, and then by content. So the order in
 * which they arrived plays no part.
 */
public sealed interface UnitEvent {
  long time();

  byte[] bytes();

  /**
   * An exposure to one experiment.
   *
   * @param join the fingerprint of the join that it was read under
   * @param timeless whether that join totals all events, so that this must come before them all
   * @param arm its arm as it was written, or empty
   * @param record the whole event, as JSON or Smile
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Exposure(
      long time, String experiment, long join, boolean timeless, String arm, byte[] record)
      implements UnitEvent {
    @Override
    public byte[] bytes() {
      var writer = new StateWriter();
      writer.sync(experiment);
      writer.sync(join);
      writer.sync(arm);
      writer.resized(record);
      byte[] rest = writer.drain();
      // Exposures of one moment are ordered by a hash, which favours no arm.
      return start(!timeless, time, false, Numbers.mix(Arrays.hashCode(record)), rest.length)
          .put(rest)
          .array();
    }
  }

  /**
   * An event that joined fields may gather.
   *
   * @param measure see {@link Join.Field#measure()}
   * @param value the gathered field as text, or empty
   */
  record Contribution(long time, long measure, String value) implements UnitEvent {
    @Override
    public byte[] bytes() {
      byte[] text = value.getBytes(UTF_8);
      return start(true, time, true, measure, text.length).put(text).array();
    }
  }

  private static ByteBuffer start(
      boolean timed, long time, boolean contribution, long key, int more) {
    return ByteBuffer.allocate(2 + 2 * Long.BYTES + more)
        .put((byte) (timed ? 1 : 0))
        .putLong(time ^ Long.MIN_VALUE)
        .put((byte) (contribution ? 1 : 0))
        .putLong(key);
  }

  /** Reads what {@link #bytes()} wrote, from a place to the end. */
  static UnitEvent read(byte[] bytes, int from) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes, from, bytes.length - from);
    boolean timeless = buffer.get() == 0;
    long time = buffer.getLong() ^ Long.MIN_VALUE;
    boolean contribution = buffer.get() == 1;
    long key = buffer.getLong();
    if (contribution) {
      return new Contribution(
          time, key, new String(bytes, buffer.position(), buffer.remaining(), UTF_8));
    }
    var reader = new StateReader(Arrays.copyOfRange(bytes, buffer.position(), bytes.length));
    return new Exposure(
        time,
        reader.sync(""),
        reader.sync(0L),
        timeless,
        reader.sync(""),
        reader.resized(new byte[0]));
  }
}
