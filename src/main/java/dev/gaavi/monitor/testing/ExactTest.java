package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Statistic;
import dev.gaavi.stats.WealthStatistic;

/** A comparison null on a bounded outcome, against Ville's inequality. */
final class ExactTest implements SequentialTest {
  private final Bettor bettor;
  private final WealthStatistic statistic;

  ExactTest(TestSpec spec, Hypothesis.Comparison comparison) {
    bettor = new Bettor(spec, comparison);
    statistic = new WealthStatistic(spec.rule().alpha());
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
