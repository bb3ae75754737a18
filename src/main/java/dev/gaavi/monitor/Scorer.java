package dev.gaavi.monitor;

import dev.gaavi.definition.Assignment;
import dev.gaavi.definition.Subject;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.learn.FeatureEncoder;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.ensemble.Ensemble;
import dev.gaavi.learn.ensemble.Member;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * Everything that is fitted for one subject: it forecasts a term, and afterwards learns from it.
 */
final class Scorer implements Stateful {
  /** An estimated propensity is kept this far from 0 and 1. */
  private static final double LEAST_PROPENSITY = 0.02;

  /** The rows that each arm needs before scores with an estimated propensity mean anything. */
  private static final int LEAST_ARM = 5;

  private final FeatureEncoder encoder;
  private final Model model;
  private final OutcomeWatch watch;
  private final @Nullable Ensemble propensity;
  private final Forecast forecast = new Forecast();

  Scorer(Subject subject, Layout layout, Row row) {
    encoder = new FeatureEncoder(layout);
    model = Model.of(subject, layout, row);
    watch = new OutcomeWatch(subject);
    propensity =
        subject.assignment() instanceof Assignment.Estimated
            ? Ensemble.of(
                Member.FOR_PREDICTING,
                Ensemble.Aim.PREDICT,
                layout,
                subject.seed() + Learners.PROPENSITY_SEED)
            : null;
  }

  OutcomeWatch watch() {
    return watch;
  }

  void read() throws UnusableRecord {
    model.read();
  }

  Features encode(Term term) {
    return encoder.encode(term.numbers, term.categories);
  }

  Forecast forecast(Term term, Features x) {
    forecast.warm = true;
    if (propensity != null) {
      term.propensity =
          Numbers.clamp(propensity.predict(x), LEAST_PROPENSITY, 1 - LEAST_PROPENSITY);
    }
    model.forecast(term, x, forecast);
    if (propensity != null) {
      double rarerArm = propensity.count() * Math.min(propensity.level(), 1 - propensity.level());
      forecast.warm &= propensity.count() >= 1 / LEAST_PROPENSITY && rarerArm >= LEAST_ARM;
    }
    watch.limit(term, forecast);
    return forecast;
  }

  void learn(Term term, Features x) {
    watch.learn(term, forecast);
    model.learn(term, x, forecast);
    if (propensity != null) {
      propensity.learnPredicted(x, term.treated ? 1 : 0, 1);
    }
    encoder.learn(term.numbers, term.categories);
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(encoder, model, watch);
    if (propensity != null) {
      propensity.sync(channel);
    }
  }
}
