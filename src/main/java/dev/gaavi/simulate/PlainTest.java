package dev.gaavi.simulate;

import dev.gaavi.definition.TestSpec;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;

/**
 * The sequential test that most people would use instead: a normal mixture on the difference of the
 * arms' means with Welch's variance, or on the mean of y − f. It ignores features and strata.
 */
final class PlainTest extends BaselineDetector {
  private static final long FIRST_LOOK = 1000;
  private static final double TIGHTEST_AT = 5000;

  private final double alpha;
  private final double rhoSquared;
  // Without arms, every row counts as treated and the control stays empty.
  private final Moments treatment = new Moments();
  private final Moments control = new Moments();
  private final boolean armed;

  PlainTest(TestSpec spec) {
    super(spec);
    armed = spec.subject().arm() != null;
    alpha = spec.rule().alpha();
    double twiceLog = -2 * StrictMath.log(alpha);
    rhoSquared = (twiceLog + StrictMath.log1p(twiceLog)) / TIGHTEST_AT;
  }

  static boolean supports(TestSpec spec) {
    return BaselineInput.supports(spec)
        || (spec.subject().stratified() && BaselineInput.testsEquality(spec));
  }

  @Override
  boolean rejects(Observation observation) {
    (armed && !observation.treated ? control : treatment).add(observation.outcome);
    long n = treatment.count() + control.count();
    if (n < FIRST_LOOK || (armed && Math.min(treatment.count(), control.count()) < 2)) {
      return false;
    }
    double squaredGap = Numbers.square(treatment.mean() - (armed ? control.mean() : 0));
    double variance = ofMean(treatment) + (armed ? ofMean(control) : 0);
    double b = n * rhoSquared + 1;
    return squaredGap > variance * 2 * b / (b - 1) * StrictMath.log(Math.sqrt(b) / alpha);
  }

  private static double ofMean(Moments values) {
    return values.variance() / values.count();
  }
}
