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
  // The kinds of event, as their bytes mark them.
  byte EXPOSURE = 0;
  byte VALUE = 1;
  byte AMOUNT = 2;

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
      return start(!timeless, time, EXPOSURE, Numbers.mix(Arrays.hashCode(record)), rest.length)
          .put(rest)
          .array();
    }
  }

  /**
   * An event that joined fields may gather.
   *
   * @param measure see {@link Join.Field#measure()}
   * @param value the gathered field as text, or empty
   * @param currency what the value was written in, or empty
   */
  record Contribution(long time, long measure, String value, String currency) implements UnitEvent {
    @Override
    public byte[] bytes() {
      boolean bare = currency.isEmpty();
      byte[] text = (bare ? value : value + " " + currency).getBytes(UTF_8);
      return start(true, time, bare ? VALUE : AMOUNT, measure, text.length).put(text).array();
    }
  }

  private static ByteBuffer start(boolean timed, long time, byte kind, long key, int more) {
    return ByteBuffer.allocate(2 + 2 * Long.BYTES + more)
        .put((byte) (timed ? 1 : 0))
        .putLong(time ^ Long.MIN_VALUE)
        .put(kind)
        .putLong(key);
  }

  /** Reads what {@link #bytes()} wrote, from a place to the end. */
  static UnitEvent read(byte[] bytes, int from) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes, from, bytes.length - from);
    boolean timeless = buffer.get() == 0;
    long time = buffer.getLong() ^ Long.MIN_VALUE;
    byte kind = buffer.get();
    long key = buffer.getLong();
    if (kind != EXPOSURE) {
      String text = new String(bytes, buffer.position(), buffer.remaining(), UTF_8);
      if (kind == VALUE) {
        return new Contribution(time, key, text, "");
      }
      int space = text.indexOf(' ');
      return new Contribution(time, key, text.substring(0, space), text.substring(space + 1));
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
