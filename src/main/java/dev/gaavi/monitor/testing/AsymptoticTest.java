package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.MixtureStatistic;
import dev.gaavi.stats.Statistic;

/** A comparison null against GAAVI's boundary. */
final class AsymptoticTest implements SequentialTest {
  private final Bettor bettor;
  private final MixtureStatistic statistic;

  AsymptoticTest(TestSpec spec, Hypothesis.Comparison comparison) {
    bettor = new Bettor(spec, comparison);
    statistic = new MixtureStatistic(spec.rule().rho(), spec.rule().alpha());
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
