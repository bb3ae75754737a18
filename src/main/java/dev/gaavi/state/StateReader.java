package dev.gaavi.state;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Reads what {@link StateWriter} wrote. */
public final class StateReader implements StateChannel {
  private final ByteBuffer buffer;
  private long skippedBytes;

  public StateReader(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  public static <T extends Stateful> T restore(T blank, byte[] bytes) {
    var reader = new StateReader(bytes);
    blank.sync(reader);
    reader.requireEnd();
    return blank;
  }

  public void requireEnd() {
    if (buffer.hasRemaining()) {
      throw new IllegalStateException(buffer.remaining() + " bytes of state were not understood");
    }
  }

  /** See {@link StateWriter#expandedSize()}. */
  public long expandedSize() {
    return buffer.position() + skippedBytes;
  }

  @Override
  public boolean restoring() {
    return true;
  }

  @Override
  public long sync(long ignored) {
    long folded = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = buffer.get();
      folded |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (folded >>> 1) ^ -(folded & 1);
      }
    }
  }

  @Override
  public double sync(double ignored) {
    return buffer.getDouble();
  }

  @Override
  public String sync(String ignored) {
    int length = sync(0);
    if (length < 0 || length > buffer.remaining()) {
      throw new BufferUnderflowException();
    }
    char[] text = new char[length];
    for (int i = 0; i < length; i++) {
      text[i] = (char) (sync(0) + 64);
    }
    return new String(text);
  }

  @Override
  public void sync(double[] values) {
    Arrays.fill(values, 0);
    for (int at = 0; at < values.length; ) {
      at += zeros(Double.BYTES);
      for (int end = at + sync(0); at < end; at++) {
        values[at] = buffer.getDouble();
      }
    }
  }

  @Override
  public void sync(float[] values) {
    Arrays.fill(values, 0);
    for (int at = 0; at < values.length; ) {
      at += zeros(Float.BYTES);
      for (int end = at + sync(0); at < end; at++) {
        values[at] = buffer.getFloat();
      }
    }
  }

  @Override
  public void sync(long[] values) {
    buffer.asLongBuffer().get(values);
    buffer.position(buffer.position() + values.length * Long.BYTES);
  }

  @Override
  public void sync(byte[] values, int length) {
    buffer.get(values, 0, length);
  }

  private int zeros(int width) {
    int count = sync(0);
    skippedBytes += (long) count * width;
    return count;
  }
}
