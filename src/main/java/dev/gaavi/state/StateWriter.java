package dev.gaavi.state;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes state. Whole numbers are variable-length, and runs of zeros in arrays take one number. */
public final class StateWriter implements StateChannel {
  private ByteBuffer buffer = ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN);
  private long skippedBytes;

  public static byte[] save(Stateful state) {
    var writer = new StateWriter();
    state.sync(writer);
    return writer.toBytes();
  }

  public byte[] toBytes() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  /** The size with the zeros written out: a guide to the memory that the live objects take. */
  public long expandedSize() {
    return buffer.position() + skippedBytes;
  }

  @Override
  public boolean restoring() {
    return false;
  }

  @Override
  public long sync(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      buffer.put((byte) (rest | 0x80));
    }
    buffer.put((byte) rest);
    return value;
  }

  @Override
  public double sync(double value) {
    reserve(Double.BYTES).putDouble(value);
    return value;
  }

  // By code unit, because UTF-8 would change text that holds half a surrogate pair.
  @Override
  public String sync(String value) {
    sync(value.length());
    for (int i = 0; i < value.length(); i++) {
      sync(value.charAt(i) - 64);
    }
    return value;
  }

  @Override
  public void sync(double[] values) {
    for (int start = 0, end; start < values.length; start = end) {
      int first = start;
      while (first < values.length && Double.doubleToRawLongBits(values[first]) == 0) {
        first++;
      }
      end = first;
      while (end < values.length && Double.doubleToRawLongBits(values[end]) != 0) {
        end++;
      }
      run(first - start, end - first, Double.BYTES);
      for (int i = first; i < end; i++) {
        buffer.putDouble(values[i]);
      }
    }
  }

  @Override
  public void sync(float[] values) {
    for (int start = 0, end; start < values.length; start = end) {
      int first = start;
      while (first < values.length && Float.floatToRawIntBits(values[first]) == 0) {
        first++;
      }
      end = first;
      while (end < values.length && Float.floatToRawIntBits(values[end]) != 0) {
        end++;
      }
      run(first - start, end - first, Float.BYTES);
      for (int i = first; i < end; i++) {
        buffer.putFloat(values[i]);
      }
    }
  }

  @Override
  public void sync(long[] values) {
    reserve(values.length * Long.BYTES).asLongBuffer().put(values);
    buffer.position(buffer.position() + values.length * Long.BYTES);
  }

  @Override
  public void sync(byte[] values, int length) {
    reserve(length).put(values, 0, length);
  }

  private void run(int zeros, int others, int width) {
    sync(zeros);
    sync(others);
    skippedBytes += (long) zeros * width;
    reserve(others * width);
  }

  private ByteBuffer reserve(int bytes) {
    if (buffer.remaining() < bytes) {
      int capacity = Math.max(buffer.capacity() * 2, buffer.position() + bytes);
      buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }
}
