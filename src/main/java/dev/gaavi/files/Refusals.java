package dev.gaavi.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.InputException;
import dev.gaavi.event.Problem;
import dev.gaavi.format.DeadLetter;
import dev.gaavi.format.Json;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counts the rows of files that cannot be used, and writes their dead letters. */
public final class Refusals {
  private final @Nullable Consumer<ObjectNode> deadLetters;
  private final Map<Problem.Reason, Long> refused = new EnumMap<>(Problem.Reason.class);
  private String firstProblem = "";

  public Refusals(@Nullable Consumer<ObjectNode> deadLetters) {
    this.deadLetters = deadLetters;
  }

  /**
   * Takes a file's present row. A problem that would bias the rest of the file stops the reading.
   */
  public void add(DataFile file, String id, Problem problem) {
    DataFile part = file.part();
    String name = part.origin().name();
    if (problem.reason() == Problem.Reason.AMBIGUOUS_NUMBER && part instanceof CsvFile) {
      throw new InputException(
          name
              + ", "
              + part.place()
              + ": "
              + problem.message()
              + "; say which with --decimal comma or --decimal point");
    }
    if (problem.reason() == Problem.Reason.MIXED_CURRENCIES) {
      throw new InputException(name + ", " + part.place() + ": " + problem.message());
    }
    firstProblem =
        firstProblem.isEmpty() ? "on " + file.place() + ", " + problem.message() : firstProblem;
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
  public Map<Problem.Reason, Long> counts() {
    return refused;
  }

  /** The first problem of the present file, or empty. */
  public String first() {
    return firstProblem;
  }

  public void nextFile() {
    firstProblem = "";
  }
}
