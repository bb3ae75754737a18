package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Guarantee;
import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.ComparisonStatistic;
import dev.gaavi.stats.MixtureStatistic;
import dev.gaavi.stats.Statistic;
import dev.gaavi.stats.WealthStatistic;

/** A comparison null with the weights alone: the paper's test, or one on the user's own model. */
final class UnhedgedTest implements SequentialTest {
  private final Bettor bettor;
  private final ComparisonStatistic statistic;

  UnhedgedTest(TestSpec spec, Hypothesis.Comparison comparison) {
    bettor = new Bettor(spec, comparison);
    statistic =
        spec.rule().guarantee() == Guarantee.EXACT
            ? new WealthStatistic(spec.rule().alpha())
            : new MixtureStatistic(spec.rule().rho(), spec.rule().alpha());
  }

  @Override
  public void bet(
      long t, double f, Observation observation, Forecast forecast, OutcomeDistribution outcomes) {
    Bet bet = bettor.place(t, f, observation, forecast, outcomes);
    statistic.add(bet.gain(forecast), bet.weightedResidual(forecast));
  }

  @Override
  public void learn(double f, Observation observation, Forecast forecast) {
    bettor.learn(f, observation, forecast);
  }

  @Override
  public Statistic statistic() {
    return statistic;
  }

  @Override
  public void syncWeights(StateChannel channel) {
    bettor.sync(channel);
  }
}
