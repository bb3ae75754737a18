package dev.gaavi.files.draft;

import dev.gaavi.files.draft.Column.Level;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The values of an arm or a group: the one to compare with, and the others. */
record Split(Column column, Level control, List<Level> others) {
  private static final int WHOLE = 10_000;

  static Split ofArm(Column column) {
    // A handful of rows with a value of their own are a slip, not an arm.
    List<Level> common =
        column.levels().stream().filter(level -> level.count() >= column.present() / 500).toList();
    List<Level> arms = common.size() >= 2 ? common : column.levels();
    return of(column, arms, Words.CONTROL, arms.get(0));
  }

  static Split ofGroup(Column column) {
    List<Level> groups = column.levels();
    return of(
        column,
        groups,
        Words.REFERENCE,
        groups.stream().max(Comparator.comparingInt(Level::count)).orElseThrow());
  }

  private static Split of(Column column, List<Level> levels, Words usual, Level otherwise) {
    Level control =
        levels.stream()
            .filter(level -> usual.is(level.text()))
            .findFirst()
            .or(() -> levels.stream().filter(level -> usual.in(level.text())).findFirst())
            .orElse(otherwise);
    return new Split(
        column, control, levels.stream().filter(level -> !level.equals(control)).toList());
  }

  /** The control, then the others. */
  List<Level> all() {
    return Stream.concat(Stream.of(control), others.stream()).toList();
  }

  /** The {@code field}, {@code control} and {@code treatment} keys of an arm. */
  List<String> keys() {
    return List.of(
        "field: " + Yaml.text(column.name),
        "control: " + Yaml.text(control.text()),
        others.size() == 1
            ? "treatment: " + Yaml.text(others.get(0).text())
            : "treatments: " + Yaml.list(others.stream().map(Level::text)));
  }

  /** How many of these rows each of {@link #all} has, and at least one. */
  long[] counts(int[] rows) {
    return all().stream()
        .mapToLong(
            level ->
                Math.max(
                    1, IntStream.of(rows).filter(row -> column.code(row) == level.code()).count()))
        .toArray();
  }

  /** The roundest shares that fit the counts, since a design has round ones. They add up to 1. */
  static double[] designedShares(long[] counts) {
    if (Association.even(counts)) {
      return completed(LongStream.of(counts).map(count -> WHOLE / counts.length).toArray());
    }
    double total = (double) LongStream.of(counts).sum();
    double[] shares = {};
    for (int step : new int[] {1000, 500, 100, 10, 1}) {
      shares =
          completed(
              LongStream.of(counts)
                  .map(count -> step * Math.max(1, Math.round(count / total * WHOLE / step)))
                  .toArray());
      if (shares[0] > 0 && Association.fit(counts, shares)) {
        break;
      }
    }
    return shares;
  }

  /** The control takes up what rounding left over. */
  private static double[] completed(long[] parts) {
    parts[0] += WHOLE - LongStream.of(parts).sum();
    return LongStream.of(parts).mapToDouble(part -> (double) part / WHOLE).toArray();
  }
}
