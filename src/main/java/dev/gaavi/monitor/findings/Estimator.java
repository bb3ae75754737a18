package dev.gaavi.monitor.findings;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Subject;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.event.Verdict;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.intake.Field;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.monitor.intake.Row;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.MeanSequence;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One test's confidence sequences: for the average of τ, for its distance from the null, and for
 * each cell of a band.
 */
public final class Estimator implements Stateful {
  private final Row row;
  private final MeanSequence average;
  // Of τ − f, which only a null that is a field needs.
  private final MeanSequence gap;
  private @Nullable Band band;
  private TestSpec spec;

  public Estimator(TestSpec spec, Row row) {
    this.spec = spec;
    this.row = row;
    average = new MeanSequence(spec.subject().allowance());
    gap = new MeanSequence(spec.subject().allowance());
    band = bandOf(spec);
  }

  private @Nullable Band bandOf(TestSpec test) {
    return test.bandBy() == null ? null : new Band(new Field(row, test.bandBy()), test.subject());
  }

  /** Goes on under a definition that differs only in what is reported. */
  public void adopt(TestSpec next) {
    if (!Objects.equals(next.bandBy(), spec.bandBy())) {
      band = bandOf(next);
    }
    spec = next;
  }

  public MeanSequence scores() {
    return average;
  }

  public void add(double f, Observation observation, Forecast forecast) {
    if (forecast.warm) {
      average.add(forecast.score, 1, forecast.averageWeight, forecast.noise);
      if (spec.hypothesis().field() != null) {
        gap.add(
            forecast.score - f * forecast.scale,
            forecast.scale,
            forecast.averageWeight,
            forecast.noise);
      }
    }
    if (band != null) {
      band.add(observation, forecast);
    }
  }

  public Estimates read(Interval possible) {
    double alpha = spec.rule().alpha();
    // The paper's figures stand as its formulas give them.
    Interval limits =
        spec.subject().preset() == Subject.Preset.PAPER ? Interval.EVERYTHING : possible;
    Verdict.Estimate overall = Verdict.Estimate.of(average, alpha, MeanSequence.RHO).within(limits);
    Hypothesis hypothesis = spec.hypothesis();
    boolean field = hypothesis.field() != null;
    Verdict.Estimate departure =
        field
            ? Verdict.Estimate.of(gap, alpha, MeanSequence.RHO)
            : overall.minus(hypothesis.fixed());
    return new Estimates(overall, departure, band == null ? List.of() : band.read(alpha, limits));
  }

  public void syncBand(StateChannel channel) {
    if (band != null) {
      band.sync(channel);
    }
  }

  /** All but the average and the band, which stand earlier in the state. */
  @Override
  public void sync(StateChannel channel) {
    if (channel.has(2)) {
      gap.sync(channel);
    }
  }
}
