package dev.gaavi.monitor;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.event.Location;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.event.Verdict;
import dev.gaavi.monitor.check.Notice;
import dev.gaavi.monitor.findings.Estimates;
import dev.gaavi.monitor.findings.Estimator;
import dev.gaavi.monitor.findings.Locator;
import dev.gaavi.monitor.findings.Messages;
import dev.gaavi.monitor.findings.SegmentTable;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.forecast.Scorer;
import dev.gaavi.monitor.intake.Field;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.monitor.intake.Row;
import dev.gaavi.monitor.testing.BurnIn;
import dev.gaavi.monitor.testing.SequentialTest;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of one test, from its first observation on. */
final class TestRun implements Stateful {
  /** Intervals are costly, so settling is looked for only now and then. */
  private static final int SETTLING_GAP = 25;

  private final SequentialTest test;
  private final BurnIn burnIn;
  private final Estimator estimator;
  private final Locator locator;
  private final @Nullable Field nullField;
  private TestSpec spec;
  private int run;
  private long t;
  private long rejectedAt;
  private long settledAt;
  private long lackedNull;
  private double f;

  TestRun(TestSpec spec, int run, Row row) {
    this.spec = spec;
    this.run = run;
    test = SequentialTest.of(spec);
    burnIn = new BurnIn(spec);
    nullField = Field.optional(row, spec.hypothesis().field());
    estimator = new Estimator(spec, row);
    locator = new Locator(spec);
    f = nullField == null ? spec.hypothesis().fixed() : Double.NaN;
  }

  TestSpec spec() {
    return spec;
  }

  /** Rows that the subject accepted and this test could not use. */
  long lackedNull() {
    return lackedNull;
  }

  /** The null's value on the present row; NaN if the row lacks it. */
  double f() {
    return f;
  }

  /** Goes on under a definition that differs only in what is reported. */
  void adopt(TestSpec next) {
    estimator.adopt(next);
    if (!Objects.equals(next.settleWithin(), spec.settleWithin())
        || !Objects.equals(next.bandBy(), spec.bandBy())) {
      settledAt = 0;
    }
    spec = next;
  }

  void readNull() throws UnusableRecord {
    if (nullField != null) {
      f = Double.NaN;
      f = nullField.number();
    }
  }

  /**
   * Adds an observation that the scorer has forecast and has yet to learn from, and announces what
   * that brings about.
   */
  void add(
      Observation observation,
      Forecast forecast,
      Scorer scorer,
      SegmentTable table,
      Consumer<Announcement> out) {
    if (Double.isNaN(f)) {
      lackedNull++;
      return;
    }
    OutcomeDistribution outcomes = scorer.outcomes();
    burnIn.approach(++t, f, outcomes, estimator.scores());
    if (burnIn.open()) {
      test.bet(t, f, observation, forecast, outcomes);
    }
    if (burnIn.open() && rejectedAt == 0) {
      warn(burnIn.outlier(t, forecast, outcomes), out);
    }
    test.learn(f, observation, forecast);
    estimator.add(f, observation, forecast);
    warn(burnIn.warning(t, outcomes, estimator.scores(), false), out);
    if (looking()) {
      test.statistic().look();
      if (rejectedAt == 0 && test.statistic().pValue() <= spec.rule().alpha()) {
        rejectedAt = t;
        out.accept(new Announcement.VerdictDue(this, Verdict.Occasion.REJECTION));
      }
    }
    if (rejectedAt > 0) {
      locator.add(t, f, observation, forecast, table, scorer);
    }
    Double margin = spec.settleWithin();
    if (margin != null
        && settledAt == 0
        && t % SETTLING_GAP == 0
        && looking()
        && estimator.within(margin)) {
      settledAt = t;
      out.accept(new Announcement.VerdictDue(this, Verdict.Occasion.SETTLED));
    }
    announceProgress(out);
  }

  /** Counts an observation that came too early to have a score. */
  void pass(Consumer<Announcement> out) {
    t++;
    announceProgress(out);
  }

  private void announceProgress(Consumer<Announcement> out) {
    if (spec.boundDue(t)) {
      out.accept(new Announcement.VerdictDue(this, Verdict.Occasion.PROGRESS));
    }
  }

  private boolean looking() {
    return burnIn.open() && t >= Math.max(1, spec.rule().burnIn());
  }

  private void warn(Optional<Notice> notice, Consumer<Announcement> out) {
    if (notice.isPresent()) {
      out.accept(new Announcement.TestWarning(this, notice.get()));
    }
  }

  void finish(OutcomeDistribution outcomes, Consumer<Announcement> out) {
    warn(burnIn.warning(t, outcomes, estimator.scores(), true), out);
    out.accept(new Announcement.VerdictDue(this, Verdict.Occasion.END));
  }

  Verdict verdict(Verdict.Occasion occasion, String experiment, SubjectState subject) {
    Verdict.Status status =
        rejectedAt > 0
            ? Verdict.Status.REJECTED
            : looking() ? Verdict.Status.MONITORING : Verdict.Status.BURN_IN;
    OutcomeDistribution outcomes = subject.outcomes();

    Estimates estimates =
        subject.idleBecause().isPresent()
            ? estimator.read(outcomes).withheld()
            : estimator.read(outcomes);
    if (status == Verdict.Status.MONITORING
        && spec.subject().adaptive()
        && spec.hypothesis() instanceof Hypothesis.Comparison) {
      estimates = estimates.reaching(spec);
    }
    Location location =
        rejectedAt > 0
            ? locator.read(
                subject.table(),
                spec.subject().relative() ? Estimator.LIFTS : outcomes.possibleMeans())
            : Location.NOWHERE;
    var messages = new Messages(spec, outcomes.binary(), estimates, subject.groups());
    String clause =
        subject.idleBecause().isPresent()
            ? messages.idle(subject.idleBecause().get(), rejectedAt > 0)
            : switch (status) {
              case BURN_IN ->
                  messages.waiting(
                      t,
                      t < spec.rule().burnIn()
                          ? Optional.empty()
                          : burnIn.waitingBecause(outcomes, estimator.scores()));
              case MONITORING -> messages.monitoring(t);
              case REJECTED -> messages.rejected(location);
            };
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
        estimates.average(),
        estimates.lift(),
        settledAt,
        subject.counts(),
        test.constants(),
        estimates.band(),
        subject.groups(),
        location,
        subject.doubts().stream().map(doubt -> doubt.code).toList(),
        messages.sentence(
            experiment,
            occasion == Verdict.Occasion.SETTLED || (settledAt > 0 && rejectedAt == 0)
                ? messages.settled(settledAt)
                : clause,
            subject.doubts()));
  }

  @Override
  public void sync(StateChannel channel) {
    run = channel.sync(run);
    t = channel.sync(t);
    rejectedAt = channel.sync(rejectedAt);
    lackedNull = channel.sync(lackedNull);
    channel.syncAll(test.statistic(), burnIn, estimator.scores());
    test.syncWeights(channel);
    estimator.syncBand(channel);
    estimator.sync(channel);
    if (channel.has(2)) {
      locator.sync(channel);
      settledAt = channel.sync(settledAt);
    }
  }
}
