package dev.gaavi.monitor.findings;

import dev.gaavi.definition.Spelling;
import dev.gaavi.event.Verdict;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.intake.Field;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.MeanSequence;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A confidence sequence for τ in each value of a field, all valid together. The k-th value to
 * appear gets α/(k·H), where H is the sum of 1/k over the most values there can be.
 */
final class Band implements Stateful {
  /** Values beyond this many share one last cell. */
  static final int MOST_VALUES = 200;

  private static final String OTHERS = "(all other values)";
  private static final double HARMONIC =
      IntStream.rangeClosed(1, MOST_VALUES + 1).mapToDouble(k -> 1.0 / k).sum();

  private final class Cell implements Stateful {
    final MeanSequence scores = new MeanSequence(allowance);
    String written = "";
    long count;

    @Override
    public void sync(StateChannel channel) {
      scores.sync(channel);
      written = channel.sync(written);
      count = channel.sync(count);
    }
  }

  private final Field field;
  private final MeanSequence.Allowance allowance;
  private final Map<String, Cell> cells = new LinkedHashMap<>();

  Band(Field field, MeanSequence.Allowance allowance) {
    this.field = field;
    this.allowance = allowance;
  }

  void add(Forecast forecast) {
    String label = field.label();
    Cell cell = cells.get(label);
    if (cell == null) {
      boolean room = cells.size() < MOST_VALUES;
      cell = cells.computeIfAbsent(room ? label : OTHERS, ignored -> new Cell());
      cell.written = !room ? OTHERS : label.isEmpty() ? "" : Spelling.identifier(field.text());
    }
    cell.count++;
    if (forecast.warm) {
      cell.scores.add(forecast.score, 1, forecast.averageWeight, forecast.noise);
    }
  }

  List<Verdict.Cell> read(double alpha, Interval possible) {
    List<Verdict.Cell> band = new ArrayList<>();
    for (Cell cell : cells.values()) {
      band.add(
          new Verdict.Cell(
              cell.written,
              cell.count,
              Verdict.Estimate.of(
                      cell.scores, alpha / ((band.size() + 1) * HARMONIC), MeanSequence.RHO)
                  .within(possible)));
    }
    band.sort(Comparator.comparing(Verdict.Cell::value));
    return band;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(cells, Cell::new);
  }
}
