package dev.gaavi.monitor.findings;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Quantity;
import dev.gaavi.definition.Spelling;
import dev.gaavi.event.Segment;
import dev.gaavi.stats.Interval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The segments where τ departs most from a null, by departure × √count, so that small and noisy
 * ones do not win.
 *
 * @param localised whether the first one differs clearly from the other rows
 */
public record SegmentSearch(List<Segment> segments, boolean localised) {
  public static final SegmentSearch NONE = new SegmentSearch(List.of(), false);

  private static final int MOST = 4;
  private static final int LEAST_ROWS = 5;
  private static final double CLEAR = 2.5;
  private static final double RUNNER_UP = 0.4;

  private record Found(String feature, SegmentCell cell, double expected, double strength) {}

  public static SegmentSearch of(
      SegmentTable table, List<String> features, Hypothesis hypothesis, double deviation) {
    SegmentCell all = table.all();
    List<List<SegmentCell>> candidates = table.candidates();
    List<Found> found = new ArrayList<>();
    for (int j = 0; j < features.size(); j++) {
      String feature = features.get(j);
      for (int direction : new int[] {1, -1}) {
        candidates.get(j).stream()
            .filter(cell -> cell.scored >= LEAST_ROWS && cell.scored < all.scored)
            .map(cell -> assess(feature, cell, all, hypothesis, direction))
            .filter(one -> one.strength() > 0)
            .max(Comparator.comparingDouble(Found::strength))
            .ifPresent(found::add);
      }
    }
    if (found.isEmpty()) {
      return NONE;
    }
    found.sort(Comparator.comparingDouble(one -> -one.strength()));
    SegmentCell first = found.get(0).cell();
    double contrast =
        (first.scores - first.nulls) / first.scored
            - (all.scores - all.nulls - first.scores + first.nulls) / (all.scored - first.scored);
    boolean localised =
        Math.abs(contrast)
            > CLEAR * deviation * Math.sqrt(1.0 / first.scored + 1.0 / (all.scored - first.scored));
    return new SegmentSearch(
        found.stream()
            .takeWhile(one -> one.strength() >= RUNNER_UP * found.get(0).strength())
            .limit(MOST)
            .map(SegmentSearch::segment)
            .toList(),
        localised);
  }

  private static Found assess(
      String feature, SegmentCell cell, SegmentCell all, Hypothesis hypothesis, int direction) {
    double estimate = cell.scores / cell.scored;
    if (!(hypothesis instanceof Hypothesis.Comparison comparison)) {
      double overall = all.scores / all.scored;
      // Both sides of a split stand equally far from constant, so the larger effect is named first.
      double tieBreak = Math.abs(estimate) > Math.abs(overall) ? 1.001 : 1;
      return new Found(
          feature,
          cell,
          overall,
          tieBreak
              * direction
              * (estimate - overall)
              * Math.sqrt(cell.scored / (1 - (double) cell.scored / all.scored)));
    }
    double expected =
        comparison.f() instanceof Quantity.Fixed fixed ? fixed.value() : cell.nulls / cell.scored;
    boolean allowed =
        comparison.relation()
            == (direction > 0 ? Hypothesis.Relation.AT_LEAST : Hypothesis.Relation.AT_MOST);
    return new Found(
        feature,
        cell,
        expected,
        allowed
            ? 0
            : (direction * (estimate - expected) - comparison.tolerance())
                * Math.sqrt((double) cell.scored));
  }

  private static Segment segment(Found found) {
    SegmentCell cell = found.cell();
    boolean range = cell.least < cell.greatest;
    String value = cell.least == cell.greatest ? Spelling.of(cell.least) : cell.written;
    return new Segment(
        found.feature(),
        range ? null : value,
        range ? new Interval(cell.least, cell.greatest) : null,
        cell.count,
        cell.scores / cell.scored,
        found.expected());
  }
}
