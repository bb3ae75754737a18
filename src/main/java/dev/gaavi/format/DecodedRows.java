package dev.gaavi.format;

import dev.gaavi.event.Event;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.monitor.Monitor;
import dev.gaavi.monitor.intake.Row;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Records that were decoded apart from their monitor, and so perhaps on another thread. */
public final class DecodedRows {
  private final List<String> fields;
  private final double[] numbers;
  private final @Nullable String[] texts;
  private final @Nullable Problem[] problems;

  public DecodedRows(List<String> fields, int count, IntFunction<byte @Nullable []> records) {
    this.fields = fields;
    numbers = new double[count * fields.size()];
    texts = new String[numbers.length];
    problems = new Problem[count];
    var row = new Row();
    fields.forEach(row::slot);
    var parser = new RecordParser(row);
    for (int i = 0; i < count; i++) {
      try {
        parser.parse(records.apply(i));
        row.copyTo(numbers, texts, i * fields.size());
      } catch (UnusableRecord unusable) {
        problems[i] = unusable.problem();
      }
    }
  }

  /** False once a new definition has given the monitor more fields. */
  public boolean suit(Monitor monitor) {
    return fields.equals(monitor.row().fields());
  }

  /** As {@link RecordParser#feed}, for the record at this place. */
  public @Nullable Problem feed(int index, Monitor monitor, Consumer<Event> events) {
    Problem problem = problems[index];
    if (problem != null) {
      monitor.refuse(problem, events);
      return problem;
    }
    monitor.row().copyFrom(numbers, texts, index * fields.size());
    return monitor.observe(events);
  }
}
