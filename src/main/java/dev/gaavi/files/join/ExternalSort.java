package dev.gaavi.files.join;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Sorts byte strings, compared without sign, in bounded memory. What does not fit goes to temporary
 * files.
 */
final class ExternalSort implements Closeable {
  /** Takes byte strings in order. */
  interface Sink {
    void accept(byte[] item) throws IOException;
  }

  private static final int MOST_RUNS = 128;
  private static final int OVERHEAD = 24;

  private final long budget;
  private final List<byte[]> held = new ArrayList<>();
  private final List<FileChannel> runs = new ArrayList<>();
  private long heldBytes;

  ExternalSort(long budget) {
    this.budget = budget;
  }

  void add(byte[] item) {
    held.add(item);
    heldBytes += item.length + OVERHEAD;
    if (heldBytes < budget) {
      return;
    }
    try {
      spill(this::drainHeld);
      if (runs.size() >= MOST_RUNS) {
        spill(this::drain);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          new IOException(
              "cannot sort in "
                  + System.getProperty("java.io.tmpdir")
                  + " ("
                  + e.getMessage()
                  + "); name a folder with more room, as in GAAVI_OPTS=-Djava.io.tmpdir=DIR",
              e));
    }
  }

  private interface Drain {
    void into(Sink sink) throws IOException;
  }

  /**
   * The file is deleted as soon as it is open, where the system allows, so that no kill leaves
   * events behind.
   */
  private void spill(Drain drain) throws IOException {
    FileChannel run =
        FileChannel.open(
            Files.createTempFile("gaavi-join", ""),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    var out =
        new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(run), 1 << 16));
    drain.into(
        item -> {
          out.writeInt(item.length);
          out.write(item);
        });
    out.writeInt(-1);
    out.flush();
    runs.add(run.position(0));
  }

  private void drainHeld(Sink sink) throws IOException {
    held.sort(Arrays::compareUnsigned);
    for (byte[] item : held) {
      sink.accept(item);
    }
    held.clear();
    heldBytes = 0;
  }

  private static final class Cursor {
    final DataInputStream in;
    byte[] item = new byte[0];

    Cursor(FileChannel run) {
      in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(run), 1 << 15));
    }

    boolean next() throws IOException {
      int length = in.readInt();
      item = new byte[Math.max(0, length)];
      in.readFully(item);
      return length >= 0;
    }
  }

  /** Gives everything in order, and is then empty. */
  void drain(Sink sink) throws IOException {
    if (runs.isEmpty()) {
      drainHeld(sink);
      return;
    }
    spill(this::drainHeld);
    var cursors =
        new PriorityQueue<Cursor>(
            (first, second) -> Arrays.compareUnsigned(first.item, second.item));
    for (FileChannel run : runs) {
      var cursor = new Cursor(run);
      if (cursor.next()) {
        cursors.add(cursor);
      }
    }
    for (Cursor least; (least = cursors.poll()) != null; ) {
      sink.accept(least.item);
      if (least.next()) {
        cursors.add(least);
      }
    }
    close();
  }

  @Override
  public void close() throws IOException {
    for (FileChannel run : runs) {
      run.close();
    }
    runs.clear();
  }
}
