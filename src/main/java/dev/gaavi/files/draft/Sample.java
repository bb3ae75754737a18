package dev.gaavi.files.draft;

import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.InputException;
import dev.gaavi.files.DataFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The first rows of a file, by field. */
record Sample(String file, int rows, List<Column> columns) {
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 2000;
  private static final int MOST_CELLS = 1_000_000;
  private static final int LONGEST_CELL = 200;

  static Sample of(DataFile file) throws IOException {
    Map<String, List<String>> cells = new LinkedHashMap<>();
    int rows = 0;
    for (; rows < MOST_ROWS && rows * cells.size() < MOST_CELLS && file.next(); rows++) {
      Map<String, String> values = file.values();
      for (String name : values.keySet()) {
        if (cells.size() < MOST_COLUMNS
            && (rows + 1) * cells.size() < MOST_CELLS
            && !name.isBlank()
            && name.length() <= Experiment.LONGEST_NAME
            && !cells.containsKey(name)) {
          cells.put(name, new ArrayList<>(Collections.nCopies(rows, "")));
        }
      }
      cells.forEach(
          (name, column) -> {
            String value = values.getOrDefault(name, "");
            column.add(value.substring(0, Math.min(value.length(), LONGEST_CELL)));
          });
    }
    if (cells.isEmpty()) {
      throw new InputException(file.lines().name() + " has no rows to draft from");
    }
    return new Sample(
        file.lines().name(),
        rows,
        cells.entrySet().stream().map(field -> new Column(field.getKey(), field.getValue())).toList());
  }

  /** The field that a flag names. */
  Column column(String flag, String name) {
    List<String> names = columns.stream().map(column -> column.name).toList();
    return columns.stream()
        .filter(column -> names.contains(name) ? column.name.equals(name) : column.name.equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s: %s has no field '%s'; the nearest names are %s"
                        .formatted(flag, file, name, String.join(", ", InputException.nearest(name, names, 3)))));
  }
}
