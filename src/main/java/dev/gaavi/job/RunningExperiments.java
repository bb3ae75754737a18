package dev.gaavi.job;

import static java.util.Objects.requireNonNull;

import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.event.Warning;
import dev.gaavi.format.Position;
import dev.gaavi.format.RecordParser;
import dev.gaavi.monitor.Row;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One subtask's experiments: it starts, feeds, redefines and ends their monitors. */
final class RunningExperiments implements LiveDefinitions.Listener {
  /** What is known of an experiment without loading its monitor. */
  private static final class Standing {
    /** Null after a restore, until the monitor is first used. */
    @Nullable Experiment definition;

    @Nullable Duration expireAfter;
    long lastRow;
  }

  private final Map<String, Standing> running = new LinkedHashMap<>();
  private final RecordParser validator = new RecordParser(new Row());
  private final LiveDefinitions definitions;
  private final MonitorStore store;
  private final WaitingRoom waiting;
  private final Emitter emitter;
  private final int most;

  RunningExperiments(
      LiveDefinitions definitions,
      MonitorStore store,
      WaitingRoom waiting,
      Emitter emitter,
      int most,
      long now) {
    this.definitions = definitions;
    this.store = store;
    this.waiting = waiting;
    this.emitter = emitter;
    this.most = most;
    // An outage must not make experiments expire, so their idle time starts again.
    store
        .storedIds()
        .forEach(id -> running.computeIfAbsent(id, ignored -> new Standing()).lastRow = now);
  }

  int count() {
    return running.size();
  }

  /** Takes up every definition that was published before this call. */
  void followDefinitions(long now) throws Exception {
    if (definitions.update(now, this)) {
      followCatalog(now);
    }
  }

  boolean cached(String id) {
    return store.cached(id);
  }

  void process(String id, List<Incoming> records, long now) throws Exception {
    Experiment definition = definitions.catalog().find(id).orElse(null);
    if (definition == null) {
      for (Incoming record : records) {
        hold(record, now);
      }
    } else if (running.size() >= most && !running.containsKey(id)) {
      var full =
          new Problem(
              Problem.Reason.LIMIT_REACHED,
              "this subtask already runs "
                  + Wording.count(most)
                  + " experiments; end some, set expire_after, or raise limits.experiments");
      records.forEach(record -> emitter.deadLetter(record, full));
    } else {
      MonitorStore.Live live = use(id, definition);
      records.forEach(record -> feed(live, record));
      requireNonNull(running.get(id)).lastRow = now;
      store.release(live, records.size());
    }
  }

  private void feed(MonitorStore.Live live, Incoming record) {
    Problem problem =
        live.parser.feed(
            record.value(),
            live.monitor,
            event -> emitter.event(event, new Position(record.partition(), record.offset())));
    if (problem != null) {
      emitter.deadLetter(record, problem);
    }
  }

  private void hold(Incoming record, long now) throws Exception {
    try {
      validator.parse(record.value());
    } catch (UnusableRecord unusable) {
      emitter.deadLetter(record, unusable.problem());
      return;
    }
    if (record.experiment().isEmpty()) {
      emitter.deadLetter(
          record,
          new Problem(
              Problem.Reason.NO_EXPERIMENT,
              "the record has neither an 'experiment' field nor a key"));
    } else if (!definitions.live()) {
      emitter.deadLetter(record, Problem.UNKNOWN_EXPERIMENT);
    } else if (!waiting.offer(record, now)) {
      emitter.deadLetter(
          record,
          new Problem(
              Problem.Reason.UNKNOWN_EXPERIMENT,
              Problem.UNKNOWN_EXPERIMENT.message()
                  + ", and there is no room left to wait for one"));
    }
  }

  /** The experiment's monitor, started or brought up to this definition. */
  private MonitorStore.Live use(String id, Experiment definition) throws IOException {
    MonitorStore.Live live = running.containsKey(id) ? store.take(id) : store.start(id, definition);
    if (!live.monitor.definition().source().equals(definition.source())) {
      live.monitor.redefine(definition, event -> emitter.event(event, null));
      live.parser = new RecordParser(live.monitor.row());
    }
    Standing standing = running.computeIfAbsent(id, ignored -> new Standing());
    standing.definition = definition;
    standing.expireAfter = definition.expireAfter();
    return live;
  }

  private void followCatalog(long now) throws Exception {
    for (String id : List.copyOf(running.keySet())) {
      Standing standing = requireNonNull(running.get(id));
      Experiment definition = definitions.catalog().find(id).orElse(null);
      if (definition == null) {
        end(id);
      } else if (standing.definition == null) {
        standing.expireAfter = definition.expireAfter();
      } else if (!standing.definition.source().equals(definition.source())) {
        store.release(use(id, definition), 0);
      }
    }
    for (String id : waiting.ids()) {
      if (definitions.catalog().find(id).isPresent()) {
        process(id, waiting.release(id), now);
      }
    }
  }

  /** Gives up on records that have waited too long, and ends idle experiments. */
  void expire(long now) throws Exception {
    for (String id : definitions.current() ? waiting.overdue(now) : List.<String>of()) {
      waiting.release(id).forEach(record -> emitter.deadLetter(record, Problem.UNKNOWN_EXPERIMENT));
    }
    List<String> idle = new ArrayList<>();
    running.forEach(
        (id, standing) -> {
          if (standing.expireAfter != null
              && now - standing.lastRow >= standing.expireAfter.toMillis()) {
            idle.add(id);
          }
        });
    for (String id : idle) {
      end(id);
    }
  }

  @Override
  public void ending(String definitionId) throws IOException {
    for (String id :
        definitionId.contains("*") ? List.copyOf(running.keySet()) : List.of(definitionId)) {
      if (running.containsKey(id)
          && definitions
              .catalog()
              .find(id)
              .filter(definition -> definition.id().equals(definitionId))
              .isPresent()) {
        end(id);
      }
    }
  }

  private void end(String id) throws IOException {
    MonitorStore.Live live = store.take(id);
    live.monitor.finish(event -> emitter.event(event, null));
    store.remove(live);
    running.remove(id);
  }

  @Override
  public void invalid(Warning warning, Position position) {
    emitter.event(warning, position);
  }

  /** Brings Flink's state up to date. */
  void save() throws Exception {
    store.writeAll();
    definitions.snapshot();
  }
}
