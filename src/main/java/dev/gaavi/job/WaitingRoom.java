package dev.gaavi.job;

import static java.util.Objects.requireNonNull;

import dev.gaavi.kafka.JobConfig;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.state.ListState;

/** Records that came before their definition, held in keyed state for a limited time and size. */
final class WaitingRoom {
  private static final String STATE = "waiting";

  private final KeyedBytes keyed;
  private final ListState<byte[]> records;
  private final JobConfig.Limits limits;
  // In order of arrival, and so of deadline. After a restart, every record waits its full time
  // again.
  private final Map<String, Long> deadlines = new LinkedHashMap<>();
  private long memory;
  private long count;

  WaitingRoom(KeyedBytes keyed, JobConfig.Limits limits, long now) throws Exception {
    this.keyed = keyed;
    this.limits = limits;
    records = keyed.list(STATE);
    for (String id : keyed.keys(STATE)) {
      deadlines.put(id, now + limits.waitFor().toMillis());
      read(id).forEach(record -> account(record, 1));
    }
  }

  long count() {
    return count;
  }

  /** Holds a record, unless there is no room. */
  boolean offer(Incoming record, long now) throws Exception {
    if (memory + record.memory() > limits.waitingBytes()) {
      return false;
    }
    var writer = new StateWriter();
    writer.sync(record.partition());
    writer.sync(record.offset());
    writer.resized(requireNonNull(record.value()));
    if (writer.sync(record.key() != null)) {
      writer.resized(requireNonNull(record.key()));
    }
    keyed.select(record.experiment());
    records.add(writer.toBytes());
    deadlines.putIfAbsent(record.experiment(), now + limits.waitFor().toMillis());
    account(record, 1);
    return true;
  }

  List<String> ids() {
    return List.copyOf(deadlines.keySet());
  }

  List<String> overdue(long now) {
    return deadlines.entrySet().stream()
        .takeWhile(entry -> entry.getValue() <= now)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Removes an experiment's records, and returns them in order. */
  List<Incoming> release(String id) throws Exception {
    List<Incoming> released = read(id);
    records.clear();
    deadlines.remove(id);
    released.forEach(record -> account(record, -1));
    return released;
  }

  private void account(Incoming record, int sign) {
    memory += (long) sign * record.memory();
    count += sign;
  }

  private List<Incoming> read(String id) throws Exception {
    keyed.select(id);
    List<Incoming> held = new ArrayList<>();
    for (byte[] bytes : records.get()) {
      var reader = new StateReader(bytes);
      int partition = reader.sync(0);
      long offset = reader.sync(0L);
      byte[] value = reader.resized(new byte[0]);
      held.add(
          new Incoming(
              id,
              reader.sync(false) ? reader.resized(new byte[0]) : null,
              value,
              partition,
              offset));
    }
    return held;
  }
}
