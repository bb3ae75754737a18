package dev.gaavi.monitor.testing;

import dev.gaavi.definition.Guarantee;
import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.Rule;
import dev.gaavi.definition.Subject;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.forecast.Forecast;
import dev.gaavi.monitor.forecast.OutcomeDistribution;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;
import dev.gaavi.stats.Scores;
import dev.gaavi.stats.Shrinkage;
import dev.gaavi.stats.WealthStatistic;

/** Chooses a row's weight against a comparison null, from earlier rows alone. */
final class Bettor implements Stateful {
  /**
   * The most that a likely score may take from ψ under the asymptotic guarantee. It falls from the
   * first to the second as scores reach from 5 to 9 deviations, since S then lags far behind their
   * variance.
   */
  private static final double LIGHT_TAILED_LOSS = 0.65;

  private static final double HEAVY_TAILED_LOSS = 0.2;
  private static final double LIGHT_REACH = 5;

  private static final double RELATIVE_FLOOR = 0.015;
  private static final double RELATIVE_VARIANCE_FLOOR = 1e-3;

  /**
   * An exact test has no burn-in. Its stakes rise over this many rows, or guesses would spend its
   * level.
   */
  private static final double EXACT_WARM_UP = 20;

  /** Learned weights are shrunk, so they may risk more than others. */
  private static final double SHRUNK_LOSS = 0.9;

  /**
   * One side of the null, at f + {@code shift}. It is bet against in {@code direction}, or in both
   * if that is 0.
   */
  private record Edge(double shift, int direction, Shrinkage shrinkage) {}

  private final Rule rule;
  private final boolean guarded;
  private final boolean shrunk;
  private final Edge[] edges;
  private double decay = 1;

  Bettor(TestSpec spec, Hypothesis.Comparison hypothesis) {
    rule = spec.rule();
    guarded = spec.subject().preset() == Subject.Preset.DEFAULT;
    shrunk = spec.subject().adaptive();
    double tolerance = hypothesis.tolerance();
    edges =
        switch (hypothesis.relation()) {
          case AT_MOST -> new Edge[] {edge(0, 1)};
          case AT_LEAST -> new Edge[] {edge(0, -1)};
          case EQUALS ->
              tolerance > 0
                  ? new Edge[] {edge(tolerance, 1), edge(-tolerance, -1)}
                  : new Edge[] {edge(0, 0)};
        };
  }

  private static Edge edge(double shift, int direction) {
    return new Edge(shift, direction, new Shrinkage());
  }

  /** v̂ with its floor l. */
  static double flooredVariance(
      Rule rule, Forecast forecast, OutcomeDistribution outcomes, boolean supplied) {
    Double floor = rule.varianceFloor();
    return Math.max(
        forecast.variance,
        floor != null
            ? floor
            : supplied ? RELATIVE_VARIANCE_FLOOR * Numbers.square(outcomes.scoreDeviation()) : 0);
  }

  Bet place(
      long t, double f, Observation observation, Forecast forecast, OutcomeDistribution outcomes) {
    // The default's floor need not be exact, and a power for each row is costly.
    if (!guarded || t < 64 || t % 64 == 0) {
      decay = StrictMath.pow((double) t, -rule.floorDecay());
    }
    double weight = 0;
    double against = f;
    double predicted = f;
    for (int i = 0; i < edges.length && weight == 0; i++) {
      Edge edge = edges[i];
      against = f + edge.shift();
      double departure =
          shrunk
              ? forecast.unit
                  * edge.shrinkage()
                      .departure(
                          (observation.anchor - against) * forecast.expectedScale / forecast.unit,
                          forecast.shape / forecast.unit)
              : forecast.predicted - against * forecast.expectedScale;
      predicted = shrunk ? against * forecast.expectedScale + departure : forecast.predicted;
      if (edge.direction() == 0 || edge.direction() * departure > 0) {
        double wanted = floored(departure, forecast, outcomes);
        // A weight that has underflowed to zero has lost its sign, and its floor must not take the
        // null's side.
        weight =
            limited(
                t,
                edge.direction() == 0 ? wanted : Math.copySign(wanted, edge.direction()),
                against,
                forecast);
      }
    }
    return new Bet(weight, against, predicted);
  }

  private double floored(double departure, Forecast forecast, OutcomeDistribution outcomes) {
    // The second moment about the null makes the bet Kelly's, and keeps it finite when v̂ is 0.
    double spread =
        flooredVariance(rule, forecast, outcomes, !shrunk) + (guarded ? departure * departure : 0);
    Double scale = rule.floorScale();
    double deviation = outcomes.scoreDeviation();
    double floor = decay * (scale != null ? scale : deviation > 0 ? RELATIVE_FLOOR / deviation : 0);
    double raw = departure / spread;
    return Scores.floored(Double.isFinite(raw) ? raw : 0, floor);
  }

  private double limited(long t, double wanted, double against, Forecast forecast) {
    if (rule.guarantee() == Guarantee.EXACT) {
      return forecast.possible.limit(
          shrunk ? wanted * t / (t + EXACT_WARM_UP) : wanted,
          against,
          shrunk ? SHRUNK_LOSS : WealthStatistic.LARGEST_LOSS);
    }
    if (!guarded) {
      return wanted;
    }
    double lightness = Numbers.square(LIGHT_REACH / forecast.reach) * forecast.variance;
    double loss =
        lightness < 1
            ? Math.max(HEAVY_TAILED_LOSS, LIGHT_TAILED_LOSS * lightness)
            : LIGHT_TAILED_LOSS;
    return forecast.likely.limit(wanted, against, loss);
  }

  void learn(double f, Observation observation, Forecast forecast) {
    for (int i = 0; shrunk && forecast.warm && i < edges.length; i++) {
      double unit = forecast.unit;
      double value = f + edges[i].shift();
      edges[i]
          .shrinkage()
          .learn(
              forecast.gap(value) / unit,
              (observation.anchor - value) * forecast.expectedScale / unit,
              forecast.shape / unit,
              forecast.precision * unit * unit);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    decay = channel.sync(decay);
    for (Edge edge : edges) {
      edge.shrinkage().sync(channel);
    }
  }
}
