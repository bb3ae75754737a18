package dev.gaavi.job.definitions;

import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Warning;
import dev.gaavi.format.Definitions;
import dev.gaavi.format.Position;
import dev.gaavi.job.StateBytesSerializer;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;

/** The file's definitions, with the topic's laid over them. */
public final class LiveDefinitions {
  /** What a subtask does when definitions change. */
  public interface Listener {
    /** This definition is about to be removed. */
    void ending(String id) throws Exception;

    void invalid(Warning warning, Position position);
  }

  /** An end waits this long, so that rows which were sent just before it still count. */
  private static final long GRACE_MILLIS = 1000;

  private static final long RETRY_MILLIS = 5000;
  private static final String ENDED = "";

  private final DefinitionFeed feed;
  private final Catalog catalog;
  private final Set<String> fromFile;
  private final ListState<byte[]> state;
  private final boolean leader;
  // Kept in state, since compaction can leave an invalid record in place of a running definition.
  private final Map<String, String> overrides = new TreeMap<>();
  private final Map<Integer, Long> offsets = new TreeMap<>();
  // Subtasks are at different offsets at a checkpoint. What any of them had applied is not acted on
  // again.
  private final Map<Integer, Long> furthest = new HashMap<>();
  private final Deque<DefinitionFeed.Change> pending = new ArrayDeque<>();
  private long lastArrival;
  private long retryAt;
  private boolean started;

  /** One subtask leads: it saves the overrides, and warns of invalid definitions. */
  public LiveDefinitions(
      List<Experiment> file, DefinitionFeed feed, OperatorStateStore store, boolean leader)
      throws Exception {
    this.feed = feed;
    this.leader = leader;
    catalog = new Catalog(file);
    fromFile = file.stream().map(Experiment::id).collect(Collectors.toSet());
    state =
        store.getUnionListState(
            new ListStateDescriptor<>("definitions", new StateBytesSerializer()));
    for (byte[] saved : state.get()) {
      restore(new StateReader(saved));
    }
    overrides.forEach(
        (id, source) -> {
          if (source.equals(ENDED)) {
            catalog.remove(id);
          } else {
            catalog.put(Definitions.fromSource(source));
          }
        });
    feed.open(offsets);
  }

  public Catalog catalog() {
    return catalog;
  }

  /** Whether a definition can still arrive. */
  public boolean live() {
    return !(feed instanceof DefinitionFeed.Silent);
  }

  /** Whether the topic was read to its end at the last try. */
  public boolean current() {
    return retryAt == 0;
  }

  /** Reads the topic to its end, and returns whether the catalog may have changed. */
  public boolean update(long now, Listener listener) throws Exception {
    if (now >= retryAt) {
      int before = pending.size();
      boolean reached = feed.catchUp(Duration.ofSeconds(started ? 2 : 60), pending::add);
      if (!reached && !started) {
        throw new IOException("the definitions topic cannot be read");
      }
      retryAt = reached ? 0 : now + RETRY_MILLIS;
      lastArrival = pending.size() > before ? now : lastArrival;
    }
    boolean changed = !started;
    Map<String, Position> latest = new HashMap<>();
    pending.forEach(change -> latest.put(change.id(), change.position()));
    boolean waiting = started && now < lastArrival + GRACE_MILLIS;
    while (!pending.isEmpty()
        && !(waiting && pending.stream().allMatch(change -> change.value() == null))) {
      DefinitionFeed.Change change = pending.remove();
      apply(change, started || change.position().equals(latest.get(change.id())), listener);
      changed = true;
    }
    started = true;
    return changed;
  }

  private void apply(DefinitionFeed.Change change, boolean worthWarning, Listener listener)
      throws Exception {
    Position position = change.position();
    offsets.put(position.partition(), position.offset() + 1);
    byte[] value = change.value();
    if (value == null) {
      if (position.offset() >= furthest.getOrDefault(position.partition(), 0L)) {
        listener.ending(change.id());
      }
      catalog.remove(change.id());
      // Only an end of what the file defines has to be remembered.
      if (fromFile.contains(change.id())) {
        overrides.put(change.id(), ENDED);
      } else {
        overrides.remove(change.id());
      }
      return;
    }
    try {
      Experiment experiment = Definitions.fromRecord(change.id(), value);
      catalog.put(experiment);
      overrides.put(experiment.id(), experiment.source());
    } catch (RuntimeException e) {
      // Whatever a record makes a parser throw, it must not restart the job.
      String id = StringUtils.truncate(change.id(), Experiment.LONGEST_NAME);
      String message =
          Wording.printable(
              id + ": this definition is ignored, and any running one goes on: " + e.getMessage());
      if (leader && worthWarning) {
        listener.invalid(
            new Warning(
                id, null, Warning.Code.INVALID_DEFINITION, position.offset(), false, message),
            position);
      }
    }
  }

  public void snapshot() throws Exception {
    var writer = new StateWriter();
    writer.sync(leader);
    writer.sync(offsets.size());
    offsets.forEach(
        (partition, offset) -> {
          writer.sync(partition.intValue());
          writer.sync(offset.longValue());
        });
    writer.sync(
        leader ? overrides : new TreeMap<String, String>(),
        () -> "",
        source -> writer.sync(source));
    state.update(List.of(writer.drain()));
  }

  private void restore(StateReader reader) {
    boolean led = reader.sync(false);
    for (int left = reader.sync(0); left > 0; left--) {
      int partition = reader.sync(0);
      long offset = reader.sync(0L);
      furthest.merge(partition, offset, Math::max);
      if (led) {
        offsets.put(partition, offset);
      }
    }
    if (led) {
      reader.sync(overrides, () -> "", source -> reader.sync(source));
    }
  }
}
