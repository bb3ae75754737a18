package dev.gaavi.monitor;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Quantity;
import dev.gaavi.definition.Rule;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.event.Counts;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.event.Verdict;
import dev.gaavi.event.Warning;
import dev.gaavi.monitor.findings.Band;
import dev.gaavi.monitor.findings.Messages;
import dev.gaavi.monitor.findings.SegmentSearch;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Field;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.monitor.intake.Row;
import dev.gaavi.monitor.testing.BurnIn;
import dev.gaavi.monitor.testing.SequentialTest;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.MeanSequence;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of one test: its statistic, from its first term on. */
final class TestRun implements Stateful {
  private final Row row;
  private final SequentialTest test;
  private final @Nullable Field nullField;
  private final BurnIn burnIn;
  private final MeanSequence average = new MeanSequence();
  private @Nullable Band band;
  private TestSpec spec;
  private int run;
  private long t;
  private long rejectedAt;
  private long lackedNull;
  private double f;

  TestRun(TestSpec spec, int run, Row row) {
    this.spec = spec;
    this.run = run;
    this.row = row;
    burnIn = new BurnIn(spec);
    nullField = Field.optional(row, spec.hypothesis().field());
    band = bandOf(spec, row);
    test = SequentialTest.of(spec);
    if (spec.hypothesis() instanceof Hypothesis.Comparison comparison) {
      f = comparison.f() instanceof Quantity.Fixed fixed ? fixed.value() : Double.NaN;
    }
  }

  private static @Nullable Band bandOf(TestSpec spec, Row row) {
    return spec.bandBy() == null ? null : new Band(new Field(row, spec.bandBy()));
  }

  TestSpec spec() {
    return spec;
  }

  long rejectedAt() {
    return rejectedAt;
  }

  /** Rows that the group accepted and this test could not use. */
  long lackedNull() {
    return lackedNull;
  }

  /** The null's value on the present row; NaN if the row lacks it. */
  double f() {
    return f;
  }

  /** Goes on under a definition that differs only in what is reported. */
  void adopt(TestSpec next) {
    if (!Objects.equals(next.bandBy(), spec.bandBy())) {
      band = bandOf(next, row);
    }
    spec = next;
  }

  void readNull() throws UnusableRecord {
    if (nullField != null) {
      f = Double.NaN;
      f = nullField.number();
    }
  }

  /** Adds an observation, and reports what that brings about. */
  void add(
      Observation observation,
      Forecast forecast,
      OutcomeDistribution outcomes,
      Consumer<Announcement> out) {
    if (Double.isNaN(f)) {
      lackedNull++;
      return;
    }
    burnIn.approach(++t, f, outcomes, average);
    if (burnIn.open()) {
      test.bet(t, f, observation, forecast, outcomes);
    }
    if (burnIn.open() && rejectedAt == 0) {
      burnIn
          .outlier(t, forecast, outcomes)
          .ifPresent(notice -> out.accept(new Announcement.Caution(spec.name(), notice)));
    }
    test.learn(f, observation, forecast);
    double surprise = outcomes.surprise(observation);
    if (forecast.warm) {
      average.add(forecast.score, surprise, forecast.reach);
    }
    if (band != null) {
      band.add(forecast, surprise);
    }
    if (!burnIn.open()) {
      burnIn
          .waiting(t, outcomes, average, false)
          .ifPresent(notice -> out.accept(new Announcement.Caution(spec.name(), notice)));
    } else if (t >= spec.rule().burnIn()) {
      test.statistic().look();
      if (rejectedAt == 0 && test.statistic().pValue() <= spec.rule().alpha()) {
        rejectedAt = t;
        out.accept(
            new Announcement.VerdictDue(
                this, Verdict.Occasion.REJECTION, outcomes.scoreDeviation()));
      }
    }
    if (spec.boundDue(t)) {
      out.accept(
          new Announcement.VerdictDue(this, Verdict.Occasion.PROGRESS, outcomes.scoreDeviation()));
    }
  }

  void finish(OutcomeDistribution outcomes, Consumer<Announcement> out) {
    burnIn
        .waiting(t, outcomes, average, true)
        .ifPresent(notice -> out.accept(new Announcement.Caution(spec.name(), notice)));
    out.accept(new Announcement.VerdictDue(this, Verdict.Occasion.END, outcomes.scoreDeviation()));
  }

  Verdict verdict(
      Verdict.Occasion occasion,
      String experiment,
      Counts counts,
      SegmentSearch search,
      List<Warning.Code> doubts) {
    Rule rule = spec.rule();
    Verdict.Status status =
        rejectedAt > 0
            ? Verdict.Status.REJECTED
            : burnIn.open() && t >= Math.max(1, rule.burnIn())
                ? Verdict.Status.MONITORING
                : Verdict.Status.BURN_IN;
    var estimate = Verdict.Estimate.of(average, rule.alpha());
    String message =
        Messages.of(
            experiment,
            spec,
            status,
            t,
            estimate.value(),
            search.localised() ? search.segments() : List.of(),
            doubts);
    return new Verdict(
        occasion,
        experiment,
        spec,
        run,
        status,
        t,
        rejectedAt,
        test.statistic().read(t),
        test.statistic().pValue(),
        estimate,
        counts,
        test.constants(),
        band == null ? List.of() : band.read(rule.alpha()),
        search.segments(),
        doubts,
        message);
  }

  @Override
  public void sync(StateChannel channel) {
    run = channel.sync(run);
    t = channel.sync(t);
    rejectedAt = channel.sync(rejectedAt);
    lackedNull = channel.sync(lackedNull);
    channel.syncAll(test.statistic(), burnIn, average);
    test.syncWeights(channel);
    if (band != null) {
      band.sync(channel);
    }
  }
}
