package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Guarantee;
import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Rule;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.HedgedStatistic;
import dev.gaavi.stats.LearnedWeightEvidence;
import dev.gaavi.stats.Statistic;
import dev.gaavi.stats.WealthStatistic;
import dev.gaavi.stats.WeightedSums;

/**
 * The default for a comparison null, under either guarantee: learned weights, hedged with a
 * constant one.
 */
final class HedgedTest implements SequentialTest {
  private final Bettor bettor;
  private final WeightedSums learned;
  private final ConstantWeight constant;
  private final HedgedStatistic statistic;
  // The constant weight needs no burn-in, unless early scores are biased by a propensity that is
  // still being learned.
  private final boolean fromFirstRow;

  HedgedTest(TestSpec spec, Hypothesis.Comparison comparison) {
    Rule rule = spec.rule();
    boolean exact = rule.guarantee() == Guarantee.EXACT;
    fromFirstRow = rule.guarantee() != Guarantee.APPROXIMATE;
    var gap = new AverageGap(spec);
    bettor = new Bettor(spec, comparison);
    learned =
        exact
            ? new WealthStatistic(rule.alpha())
            : new LearnedWeightEvidence(rule.rho(), rule.alpha());
    constant =
        exact
            ? new ConstantWeight.Exact(gap, new WealthStatistic(rule.alpha()))
            : new ConstantWeight.Asymptotic(gap);
    statistic = new HedgedStatistic(learned, constant, rule.alpha());
  }

  @Override
  public void bet(
      long t, double f, Observation observation, Forecast forecast, OutcomeDistribution outcomes) {
    Bet bet = bettor.place(t, f, observation, forecast, outcomes);
    learned.add(bet.gain(forecast), bet.weightedResidual(forecast));
    if (!fromFirstRow) {
      constant.add(f, forecast);
    }
  }

  @Override
  public void learn(double f, Observation observation, Forecast forecast) {
    if (fromFirstRow) {
      constant.add(f, forecast);
    }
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
