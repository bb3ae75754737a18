package dev.gaavi.monitor.findings;

import dev.gaavi.event.Condition;
import dev.gaavi.learn.Corner;
import dev.gaavi.learn.FeatureEncoder;
import dev.gaavi.learn.Layout;
import java.util.List;
import java.util.stream.Stream;

/** The cell of an alarm, in the terms of segments. */
public final class AlarmPlace {
  private AlarmPlace() {}

  static List<Selector> selectors(
      List<Corner.Side> sides, SegmentTable table, FeatureEncoder encoder) {
    return sides.stream()
        .flatMap(
            side ->
                !table.ordered(side.feature())
                    ? encoder.values(side).stream()
                        .map(label -> new Selector(side.feature(), Selector.NO_RANGE, label))
                    : Stream.of(
                        new Selector(
                            side.feature(),
                            side.from() >= Layout.BINS ? Selector.NO_RANGE : encoder.range(side),
                            "")))
        .toList();
  }

  /**
   * {@code table} has seen all rows, and so knows how values are written and how far they reach.
   */
  public static List<Condition> conditions(
      List<Corner.Side> sides, SegmentTable table, FeatureEncoder encoder) {
    return selectors(sides, table, encoder).stream()
        .map(
            selector -> {
              Axis axis = table.axes().get(selector.axis());
              var values = new Totals();
              if (table.ordered(selector.axis())) {
                axis.cells().stream()
                    .filter(
                        cell ->
                            cell.greatest >= selector.range().lower()
                                && cell.least <= selector.range().upper())
                    .forEach(
                        cell -> {
                          values.cover(selector.range().clamp(cell.least));
                          values.cover(selector.range().clamp(cell.greatest));
                        });
              } else {
                values.written =
                    axis.parts().stream()
                        .filter(part -> part.selector().equals(selector))
                        .map(part -> part.totals().written)
                        .findFirst()
                        .orElse(selector.label());
              }
              return axis.condition(values);
            })
        .toList();
  }
}
