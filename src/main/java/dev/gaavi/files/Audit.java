package dev.gaavi.files;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Event;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.monitor.Monitor;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Replays files through the monitors that the job runs. */
public final class Audit {
  private static final int MOST_EXPERIMENTS = 20_000;

  private final Catalog catalog;
  private final Addressing addressing;
  private final Consumer<Event> events;
  private final Refusals refusals;
  private final Map<String, Monitor> monitors = new LinkedHashMap<>();
  private final Map<String, DataFile.Filler> fillers = new HashMap<>();

  /** Rows without an {@code experiment} field go to each of {@code unaddressed}. */
  public Audit(
      Catalog catalog, List<String> unaddressed, Consumer<Event> events, Refusals refusals) {
    this.catalog = catalog;
    this.addressing = new Addressing(unaddressed);
    this.events = events;
    this.refusals = refusals;
    unaddressed.forEach(this::expect);
  }

  /** Makes an experiment report at the end, even if no row names it. */
  public void expect(String id) {
    monitors.computeIfAbsent(id, ignored -> new Monitor(id, catalog.require(id)));
  }

  /**
   * Reads a file, calling {@code progress} now and then with its rows so far, and returns how many
   * it had.
   */
  public long read(DataFile file, LongConsumer progress) throws IOException {
    fillers.clear();
    refusals.nextFile();
    long usedBefore = used();
    long rows = 0;
    Set<String> firstFields = Set.of();
    while (file.next()) {
      if (firstFields.isEmpty() && rows < 100) {
        firstFields = file.names();
      }
      take(file);
      if (++rows % 4096 == 0) {
        progress.accept(rows);
      }
    }
    if (used() == usedBefore) {
      throw nothingUsed(file.origin().name(), rows, firstFields);
    }
    return rows;
  }

  private long used() {
    return monitors.values().stream().mapToLong(Monitor::rowsInScope).sum();
  }

  private InputException nothingUsed(String name, long rows, Set<String> present) {
    if (rows == 0) {
      return new InputException(name + " has no rows");
    }
    String absent =
        fillers.keySet().stream()
            .sorted()
            .flatMap(id -> requireNonNull(monitors.get(id)).row().fields().stream())
            .filter(
                field -> !present.isEmpty() && !present.contains(field) && !DataFile.mayLack(field))
            .distinct()
            .limit(3)
            .map(
                field ->
                    "; it has no field '"
                        + field
                        + "', and the nearest names are "
                        + String.join(", ", InputException.nearest(field, present, 3)))
            .collect(joining());
    return new InputException(
        "none of the "
            + Wording.count(rows)
            + " rows of "
            + name
            + " could be used: "
            + (refusals.first().isEmpty()
                ? "all were skipped, so check the values under arm and where"
                : refusals.first())
            + absent);
  }

  private void take(DataFile file) {
    List<String> ids;
    try {
      ids = addressing.of(file);
    } catch (UnusableRecord unusable) {
      addressing
          .ofUnreadable()
          .forEach(id -> requireNonNull(monitors.get(id)).refuse(unusable.problem(), events));
      refusals.add(file, "", unusable.problem());
      return;
    }
    for (String id : ids) {
      Monitor monitor = monitor(id);
      Problem problem = monitor == null ? Problem.UNKNOWN_EXPERIMENT : observe(file, monitor);
      if (problem != null) {
        refusals.add(file, id, problem);
      }
    }
  }

  private @Nullable Monitor monitor(String id) {
    Monitor known = monitors.get(id);
    if (known != null) {
      return known;
    }
    Experiment definition = catalog.find(id).orElse(null);
    if (definition != null && definition.isTemplate() && monitors.size() >= MOST_EXPERIMENTS) {
      throw new InputException(
          "the rows name more than "
              + Wording.count(MOST_EXPERIMENTS)
              + " experiments, which is the limit of an audit; split the file, or use the job with"
              + " RocksDB");
    }
    return definition == null
        ? null
        : monitors.computeIfAbsent(id, ignored -> new Monitor(id, definition));
  }

  private @Nullable Problem observe(DataFile file, Monitor monitor) {
    try {
      fillers.computeIfAbsent(monitor.id(), ignored -> file.filler(monitor.row())).fill();
      return monitor.observe(events);
    } catch (UnusableRecord unusable) {
      monitor.refuse(unusable.problem(), events);
      return unusable.problem();
    }
  }

  /** Gives each test's last verdict. */
  public void finish() {
    monitors.values().forEach(monitor -> monitor.finish(events));
  }
}
