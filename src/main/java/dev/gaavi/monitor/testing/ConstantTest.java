package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Learning;
import dev.gaavi.definition.Rule;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.stats.ConstantStatistic;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.Statistic;
import java.util.Optional;

/** The null that τ is some constant, tested against every constant at once. */
final class ConstantTest implements SequentialTest {
  private final Rule rule;
  private final boolean supplied;
  private final ConstantStatistic statistic;

  ConstantTest(TestSpec spec) {
    rule = spec.rule();
    supplied = spec.subject().learning() instanceof Learning.Supplied;
    statistic = new ConstantStatistic(rule.rho(), rule.alpha());
  }

  @Override
  public void bet(
      long t, double f, Observation observation, Forecast forecast, OutcomeDistribution outcomes) {
    double precision =
        1
            / (Bettor.flooredVariance(rule, forecast, outcomes, supplied)
                + forecast.shape * forecast.shape);
    if (precision > 0 && precision < 1e150) {
      statistic.add(forecast.score, forecast.predicted, precision);
    }
  }

  @Override
  public Statistic statistic() {
    return statistic;
  }

  @Override
  public Optional<Interval> constants() {
    return statistic.remaining();
  }
}
