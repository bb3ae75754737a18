package dev.gaavi.job.join;

import dev.gaavi.join.UnitEvent;
import dev.gaavi.join.UnitState;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One unit's entry in state: what the join knows of it, and a few events that it has yet to take.
 * Those are taken whenever the entry is next read, so most events need no timer of their own.
 */
final class StoredUnit {
  static final long NEVER = Long.MAX_VALUE;

  /** Events past either limit wait in state under their own time. */
  private static final int MOST_WAITING = 32;

  private static final int MOST_WAITING_BYTES = 16 << 10;

  final String name;
  final UnitState state;

  /** The time of its timer. */
  long wake = NEVER;

  /** How many of its events wait outside this entry. */
  long overflow;

  private final List<byte[]> waiting = new ArrayList<>();

  StoredUnit(String name, byte @Nullable [] saved) {
    this.name = name;
    state = new UnitState(name);
    if (saved != null) {
      var reader = new StateReader(saved);
      reader.readAs(reader.sync(0));
      wake = reader.sync(0L);
      overflow = reader.sync(0L);
      for (int left = reader.sync(0); left > 0; left--) {
        waiting.add(reader.resized(new byte[0]));
      }
      state.sync(reader);
    }
  }

  byte[] bytes(StateWriter writer) {
    writer.sync(StateChannel.FORMAT);
    writer.sync(wake);
    writer.sync(overflow);
    writer.sync(waiting.size());
    waiting.forEach(writer::resized);
    state.sync(writer);
    return writer.drain();
  }

  boolean full() {
    return waiting.size() >= MOST_WAITING
        || waiting.stream().mapToInt(event -> event.length).sum() >= MOST_WAITING_BYTES;
  }

  void add(byte[] event) {
    waiting.add(event);
  }

  /** Removes the waiting events up to this time, and gives them in their order. */
  void release(long watermark, Consumer<UnitEvent> taker) {
    waiting.sort(Arrays::compareUnsigned);
    int taken = 0;
    for (; taken < waiting.size(); taken++) {
      UnitEvent event = UnitEvent.read(waiting.get(taken), 0);
      if (event.time() > watermark) {
        break;
      }
      taker.accept(event);
    }
    waiting.subList(0, taken).clear();
  }

  /** The first watermark at which it may give a row, or else have something to forget. */
  long nextWake(JoinsInForce joins) {
    OptionalLong deadline = state.nextDeadline(joins.plan());
    long next = deadline.isPresent() ? deadline.getAsLong() - 1 : NEVER;
    long last = Long.MIN_VALUE;
    for (byte[] bytes : waiting) {
      UnitEvent event = UnitEvent.read(bytes, 0);
      last = Math.max(last, event.time());
      if (event instanceof UnitEvent.Exposure exposure) {
        next = Math.min(next, joins.due(exposure.join(), exposure.time()));
      }
    }
    return next == NEVER && !waiting.isEmpty() ? last : next;
  }

  /** Its arm in each experiment, as far as its exposures have been read. */
  Map<String, String> arms() {
    Map<String, String> arms = new TreeMap<>(state.arms());
    waiting.sort(Arrays::compareUnsigned);
    for (byte[] bytes : waiting) {
      if (UnitEvent.read(bytes, 0) instanceof UnitEvent.Exposure exposure
          && !exposure.arm().isEmpty()) {
        arms.putIfAbsent(exposure.experiment(), exposure.arm());
      }
    }
    return arms;
  }
}
