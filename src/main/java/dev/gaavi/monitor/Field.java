package dev.gaavi.monitor;

import dev.gaavi.definition.DecimalMark;
import dev.gaavi.definition.Spelling;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import org.jspecify.annotations.Nullable;

/** A named slot of a row. */
record Field(Row row, String name, int slot) {
  /** Squares of weighted numbers must fit in a double. */
  static final double LARGEST = 1e50;

  Field(Row row, String name) {
    this(row, name, row.slot(name));
  }

  static @Nullable Field optional(Row row, @Nullable String name) {
    return name == null ? null : new Field(row, name);
  }

  String label() {
    return row.label(slot);
  }

  String text() {
    return row.text(slot);
  }

  /** The number, or NaN when it is missing. */
  double numberIfAny() throws UnusableRecord {
    double number = row.number(slot);
    if (Double.isInfinite(number)) {
      throw DecimalMark.ambiguous(Spelling.trim(text()))
          ? new UnusableRecord(
              Problem.Reason.AMBIGUOUS_NUMBER,
              "'" + name + "' has a comma or point that could mark decimals or thousands")
          : new UnusableRecord(
              Problem.Reason.NOT_A_NUMBER, "'" + name + "' is not a finite number");
    }
    return number;
  }

  double number(Problem.Reason whenMissing) throws UnusableRecord {
    double number = numberIfAny();
    if (Double.isNaN(number)) {
      throw missing(whenMissing);
    }
    if (Math.abs(number) > LARGEST) {
      throw new UnusableRecord(Problem.Reason.OUT_OF_RANGE, "'" + name + "' is beyond ±1e50");
    }
    return number;
  }

  double number() throws UnusableRecord {
    return number(Problem.Reason.MISSING_FIELD);
  }

  UnusableRecord missing(Problem.Reason reason) {
    return new UnusableRecord(reason, "'" + name + "' is missing");
  }
}
