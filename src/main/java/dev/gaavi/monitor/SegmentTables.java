package dev.gaavi.monitor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gaavi.monitor.findings.SegmentTable;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A subject's segment tables: one for all nulls that are numbers, and one for each that is a field.
 */
final class SegmentTables implements Stateful {
  /** A table, with one of the tests whose null it totals. */
  private record Paired(SegmentTable table, TestRun test, boolean byField) {}

  private final List<TestRun> tests;
  private final Supplier<SegmentTable> blank;
  // By the null's field, or "".
  private final Map<String, SegmentTable> tables = new LinkedHashMap<>();
  private List<Paired> pairs = List.of();
  private double[] nulls = new double[0];

  /** Keeps the list. Call {@link #followTests} when it has changed. */
  SegmentTables(List<TestRun> tests, Supplier<SegmentTable> blank) {
    this.tests = tests;
    this.blank = blank;
    followTests();
  }

  private static String nameOf(TestRun test) {
    return requireNonNullElse(test.spec().hypothesis().field(), "");
  }

  void followTests() {
    Map<String, Paired> paired = new LinkedHashMap<>();
    for (TestRun test : tests) {
      paired.computeIfAbsent(
          nameOf(test),
          name ->
              new Paired(
                  tables.computeIfAbsent(name, ignored -> blank.get()), test, !name.isEmpty()));
    }
    tables.keySet().retainAll(paired.keySet());
    pairs = List.copyOf(paired.values());
    nulls = new double[pairs.size()];
  }

  SegmentTable of(TestRun test) {
    return pairs.size() == 1 ? pairs.get(0).table() : requireNonNull(tables.get(nameOf(test)));
  }

  /**
   * The present row's f for each table: 0 for numbers, and NaN where it lacks the field. The array
   * is reused.
   */
  double[] nulls() {
    for (int i = 0; i < nulls.length; i++) {
      nulls[i] = pairs.get(i).byField() ? pairs.get(i).test().f : 0;
    }
    return nulls;
  }

  void add(Observation observation, Forecast forecast, double[] f) {
    for (int i = 0; i < f.length; i++) {
      if (!Double.isNaN(f[i])) {
        pairs.get(i).table().add(observation, forecast, f[i]);
      }
    }
  }

  void assumeVariance(double variance) {
    tables.values().forEach(table -> table.assumeVariance(variance));
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(tables, blank);
    if (channel.restoring()) {
      followTests();
    }
  }
}
