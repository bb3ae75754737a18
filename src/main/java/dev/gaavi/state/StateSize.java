package dev.gaavi.state;

/** Adds up what state takes when live, zeros included, without writing it out. */
public final class StateSize implements StateChannel {
  private long bytes;

  private StateSize() {}

  public static long of(Stateful state) {
    var size = new StateSize();
    state.sync(size);
    return size.bytes;
  }

  @Override
  public boolean restoring() {
    return false;
  }

  @Override
  public long sync(long value) {
    bytes += Long.BYTES;
    return value;
  }

  @Override
  public double sync(double value) {
    bytes += Double.BYTES;
    return value;
  }

  @Override
  public double compact(double value) {
    return sync(value);
  }

  @Override
  public String sync(String value) {
    bytes += (long) Character.BYTES * value.length();
    return value;
  }

  @Override
  public void sync(double[] values) {
    bytes += (long) Double.BYTES * values.length;
  }

  @Override
  public void sync(float[] values) {
    bytes += (long) Float.BYTES * values.length;
  }

  @Override
  public void sync(long[] values) {
    bytes += (long) Long.BYTES * values.length;
  }

  @Override
  public void sync(byte[] values, int length) {
    bytes += values.length;
  }

  @Override
  public void rebuilt(Stateful part) {
    part.sync(this);
  }

  @Override
  public void rebuilt(long size) {
    bytes += size;
  }
}
