package dev.gaavi.files;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Event;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.format.DeadLetter;
import dev.gaavi.format.Json;
import dev.gaavi.monitor.Monitor;
import java.io.IOException;
import java.util.EnumMap;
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
  /** An input that has been read to its end. */
  public record Input(String name, String sha256, long rows) {}

  private static final int MOST_EXPERIMENTS = 20_000;

  private final Catalog catalog;
  private final Addressing addressing;
  private final Consumer<Event> events;
  private final @Nullable Consumer<ObjectNode> deadLetters;
  private final Map<String, Monitor> monitors = new LinkedHashMap<>();
  private final Map<String, DataFile.Filler> fillers = new HashMap<>();
  private final Map<Problem.Reason, Long> refused = new EnumMap<>(Problem.Reason.class);
  private String firstProblem = "";

  /** Rows without an {@code experiment} field go to each of {@code unaddressed}. */
  public Audit(
      Catalog catalog,
      List<String> unaddressed,
      Consumer<Event> events,
      @Nullable Consumer<ObjectNode> deadLetters) {
    this.catalog = catalog;
    this.addressing = new Addressing(unaddressed);
    this.events = events;
    this.deadLetters = deadLetters;
    unaddressed.forEach(id -> monitors.put(id, new Monitor(id, catalog.require(id))));
  }

  /** Reads a file, calling {@code progress} now and then with its rows so far. */
  public Input read(DataFile file, LongConsumer progress) throws IOException {
    fillers.clear();
    firstProblem = "";
    long usedBefore = used();
    long rows = 0;
    Set<String> firstFields = Set.of();
    while (file.next()) {
      if (firstFields.isEmpty() && rows < 100) {
        firstFields = file.values().keySet();
      }
      take(file);
      if (++rows % 4096 == 0) {
        progress.accept(rows);
      }
    }
    if (used() == usedBefore) {
      throw nothingUsed(file.lines().name(), rows, firstFields);
    }
    return new Input(file.lines().name(), file.lines().sha256(), rows);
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
            .filter(field -> !present.isEmpty() && !present.contains(field))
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
            + (firstProblem.isEmpty()
                ? "all were skipped, so check the values under arm and where"
                : firstProblem)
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
      refuse(file, "", unusable.problem());
      return;
    }
    for (String id : ids) {
      Monitor monitor = monitor(id);
      Problem problem = monitor == null ? Problem.UNKNOWN_EXPERIMENT : observe(file, monitor);
      if (problem != null) {
        refuse(file, id, problem);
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

  private void refuse(DataFile file, String id, Problem problem) {
    String name = file.lines().name();
    if (problem.reason() == Problem.Reason.AMBIGUOUS_NUMBER && file instanceof CsvFile) {
      throw new InputException(
          name
              + ", line "
              + file.line()
              + ": "
              + problem.message()
              + "; say which with --decimal comma or --decimal point");
    }
    if (problem.reason() == Problem.Reason.MIXED_CURRENCIES) {
      throw new InputException(name + ", line " + file.line() + ": " + problem.message());
    }
    firstProblem =
        firstProblem.isEmpty() ? "on line " + file.line() + ", " + problem.message() : firstProblem;
    refused.merge(problem.reason(), 1L, Long::sum);
    if (deadLetters != null) {
      deadLetters.accept(
          DeadLetter.of(
              problem,
              id,
              Json.object().put("file", name).put("line", file.line()),
              null,
              file.original(),
              Integer.MAX_VALUE));
    }
  }

  /** How many dead letters there have been, by reason. */
  public Map<Problem.Reason, Long> refused() {
    return refused;
  }

  /** Gives each test's last verdict. */
  public void finish() {
    monitors.values().forEach(monitor -> monitor.finish(events));
  }
}
