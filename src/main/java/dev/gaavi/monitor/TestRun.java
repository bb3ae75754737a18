package dev.gaavi.monitor;

import dev.gaavi.definition.Guarantee;
import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Learning;
import dev.gaavi.definition.Quantity;
import dev.gaavi.definition.Rule;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.event.Counts;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.event.Verdict;
import dev.gaavi.event.Warning;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.ConstantStatistic;
import dev.gaavi.stats.MeanSequence;
import dev.gaavi.stats.MixtureStatistic;
import dev.gaavi.stats.Statistic;
import dev.gaavi.stats.WealthStatistic;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One run of one test: its statistic, from its first term on. */
final class TestRun implements Stateful {
  private final Row row;
  private final Statistic statistic;
  private final @Nullable Bettor bettor;
  private final @Nullable Field nullField;
  private final Gate gate;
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
    Rule rule = spec.rule();
    gate = new Gate(spec);
    nullField = Field.optional(row, spec.hypothesis().field());
    band = bandOf(spec, row);
    if (spec.hypothesis() instanceof Hypothesis.Comparison comparison) {
      bettor = new Bettor(spec, comparison);
      statistic =
          rule.guarantee() == Guarantee.EXACT
              ? new WealthStatistic(rule.alpha())
              : new MixtureStatistic(rule.rho(), rule.alpha());
      f = comparison.f() instanceof Quantity.Fixed fixed ? fixed.value() : Double.NaN;
    } else {
      bettor = null;
      statistic = new ConstantStatistic(rule.rho(), rule.alpha());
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

  /** Adds a term, and reports what that brings about. */
  void add(Group group, Term term, Forecast forecast, OutcomeWatch watch, Outbox outbox) {
    if (Double.isNaN(f)) {
      lackedNull++;
      return;
    }
    gate.approach(++t, f, watch, average);
    if (gate.open()) {
      bet(term, forecast, watch);
    }
    if (gate.open() && rejectedAt == 0) {
      gate.outlier(t, forecast, watch).ifPresent(notice -> outbox.warn(spec.name(), notice));
    }
    if (bettor != null) {
      bettor.learn(f, term, forecast);
    }
    double surprise = watch.surprise(term);
    if (forecast.warm) {
      average.add(forecast.score, surprise, forecast.reach);
    }
    if (band != null) {
      band.add(forecast, surprise);
    }
    if (!gate.open()) {
      gate.waiting(t, watch, average, false).ifPresent(notice -> outbox.warn(spec.name(), notice));
    } else if (t >= spec.rule().burnIn()) {
      statistic.look();
      if (rejectedAt == 0 && statistic.pValue() <= spec.rule().alpha()) {
        rejectedAt = t;
        outbox.verdict(group, this, Verdict.Occasion.REJECTION);
      }
    }
    if (spec.boundDue(t)) {
      outbox.verdict(group, this, Verdict.Occasion.PROGRESS);
    }
  }

  private void bet(Term term, Forecast forecast, OutcomeWatch watch) {
    if (bettor == null) {
      boolean supplied = spec.subject().learning() instanceof Learning.Supplied;
      double precision =
          1
              / (Bettor.flooredVariance(spec.rule(), forecast, watch, supplied)
                  + forecast.shape * forecast.shape);
      if (precision > 0 && precision < 1e150) {
        ((ConstantStatistic) statistic).add(forecast.score, forecast.predicted, precision);
      }
      return;
    }
    bettor.place(t, f, term, forecast, watch);
    double gain = bettor.weight * (forecast.score - bettor.against);
    double weightedResidual = bettor.weight * (forecast.score - bettor.predicted);
    if (statistic instanceof MixtureStatistic mixture) {
      mixture.add(gain, weightedResidual);

    } else {
      ((WealthStatistic) statistic).add(gain, weightedResidual);
    }
  }

  void finish(Group group, OutcomeWatch watch, Outbox outbox) {
    gate.waiting(t, watch, average, true).ifPresent(notice -> outbox.warn(spec.name(), notice));
    outbox.verdict(group, this, Verdict.Occasion.END);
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
            : gate.open() && t >= Math.max(1, rule.burnIn())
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
        statistic.read(t),
        statistic.pValue(),
        estimate,
        counts,
        statistic instanceof ConstantStatistic constant ? constant.remaining() : Optional.empty(),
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
    channel.syncAll(statistic, gate, average);
    if (bettor != null) {
      bettor.sync(channel);
    }
    if (band != null) {
      band.sync(channel);
    }
  }
}
