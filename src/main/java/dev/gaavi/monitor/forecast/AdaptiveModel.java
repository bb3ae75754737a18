package dev.gaavi.monitor.forecast;

import dev.gaavi.definition.Learning;
import dev.gaavi.definition.Subject;
import dev.gaavi.learn.Corner;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.ensemble.Ensemble;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The default preset's models. They have no units, and each row counts by its precision. */
final class AdaptiveModel implements Model {
  private static final int WARM_UP = 4;
  private static final double LARGEST_RATIO = 50;

  private final Ensemble mean;
  private final Regressor variance;
  private final @Nullable Baseline baseline;
  private final Moments squares = new Moments();
  private long count;
  private double knownPrecision;

  AdaptiveModel(Subject subject, Learning.Fitted learners, Layout layout) {
    long seed = subject.seed();
    mean = Learners.scaled(learners.mean(), Ensemble.Aim.DETECT, layout, seed);
    variance = Learners.variance(learners.variance(), layout, seed + Learners.VARIANCE_SEED);
    baseline =
        subject.weighted()
            ? new Baseline(
                Learners.scaled(
                    learners.baseline(),
                    Ensemble.Aim.PREDICT,
                    layout,
                    seed + Learners.BASELINE_SEED),
                subject.outcome().limits())
            : null;
  }

  @Override
  public Optional<Corner> strongestCorner(int direction) {
    return mean.strongestCorner(direction);
  }

  @Override
  public void forecast(Observation observation, Features x, Forecast out) {
    out.shape = mean.shape(x);
    out.predicted = observation.anchor + mean.level() + out.shape;
    if (baseline == null) {
      out.score = observation.outcome;
      knownPrecision = observation.precision;
    } else {
      baseline.forecast(observation, x, out);
      out.warm = count >= WARM_UP;
      knownPrecision = 4 * observation.propensity * (1 - observation.propensity) * baseline.gain();
    }
    double typical = squares.mean();
    double ratio =
        typical > 0
            ? Numbers.clamp(variance.predict(x) / typical, 1 / LARGEST_RATIO, LARGEST_RATIO)
            : 1;
    out.precision = knownPrecision / ratio;
    out.variance = typical / out.precision;
  }

  @Override
  public void learn(Observation observation, Features x, Forecast forecast) {
    // Each model starts once the one it builds on has found the outcome's level.
    if (++count > 2 * WARM_UP) {
      double square =
          squares.tamed(knownPrecision * Numbers.square(forecast.score - forecast.predicted), 1);
      squares.add(square);
      variance.learn(x, square, 1);
    }
    if (forecast.warm) {
      mean.learnPredicted(x, forecast.score - observation.anchor, forecast.precision);
    }
    if (baseline != null) {
      baseline.learn(observation, x, forecast);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    channel.syncAll(mean, variance, squares);
    if (baseline != null) {
      baseline.sync(channel);
    }
  }
}
