package dev.gaavi.monitor.forecast;

import dev.gaavi.definition.Learning;
import dev.gaavi.definition.Subject;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.ensemble.Ensemble;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * The paper's models: τ̂ on the scores, v̂ on their squared residuals, and one g that sees the arm.
 */
final class PlainModel implements Model {
  private final Regressor mean;
  private final Regressor variance;
  private final @Nullable Regressor baseline;
  private final Features withArm;
  private boolean started;

  PlainModel(Subject subject, Learning.Fitted learners, Layout layout) {
    withArm = new Features(new Layout(layout.numeric() + 1, layout.categorical()));
    mean = Learners.plain(learners.mean(), Ensemble.Aim.DETECT, layout, subject.seed());
    variance =
        Learners.plain(
            learners.variance(),
            Ensemble.Aim.PREDICT,
            layout,
            subject.seed() + Learners.VARIANCE_SEED);
    baseline =
        subject.weighted()
            ? Learners.plain(
                learners.baseline(),
                Ensemble.Aim.PREDICT,
                withArm.layout,
                subject.seed() + Learners.BASELINE_SEED)
            : null;
  }

  @Override
  public void forecast(Observation observation, Features x, Forecast out) {
    out.predicted = mean.predict(x);
    // Before any row, most learners predict 0 for both, which would make the largest weight of all.
    out.variance = started ? Math.max(0, variance.predict(x)) : Double.POSITIVE_INFINITY;
    if (baseline == null) {
      out.score = observation.outcome;
      return;
    }
    withArm.setWithArm(x, false);
    double control = baseline.predict(withArm);
    withArm.setWithArm(x, true);
    out.contrast(observation, control, baseline.predict(withArm));
    out.warm = started;
  }

  @Override
  public void learn(Observation observation, Features x, Forecast forecast) {
    started = true;
    mean.learn(x, forecast.score, 1);
    variance.learn(x, Numbers.square(forecast.score - forecast.predicted), 1);
    if (baseline != null) {
      withArm.setWithArm(x, observation.treated);
      baseline.learn(withArm, observation.outcome, 1);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    started = channel.sync(started);
    channel.syncAll(mean, variance);
    if (baseline != null) {
      baseline.sync(channel);
    }
  }
}
