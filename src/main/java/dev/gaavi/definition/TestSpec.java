package dev.gaavi.definition;

import org.jspecify.annotations.Nullable;

/**
 * One test.
 *
 * @param boundEvery the gap between bound events, or 0 for gaps that grow
 * @param treatment its treatment, if it is one of several that share a definition
 */
public record TestSpec(
    String name,
    Subject subject,
    Hypothesis hypothesis,
    Rule rule,
    @Nullable String bandBy,
    long boundEvery,
    @Nullable Double settleWithin,
    @Nullable String treatment) {
  /** Whether a run of this test may go on as {@code other}: only what it reports differs. */
  public boolean sameStatistics(TestSpec other) {
    return subject.equals(other.subject)
        && hypothesis.equals(other.hypothesis)
        && rule.equals(other.rule);
  }

  public long leastBoundGap() {
    return boundEvery > 0 ? boundEvery : 50;
  }

  /** Whether a bound event is due: by default every 50 rows, and then 36 times in each tenfold. */
  public boolean boundDue(long t) {
    if (t % leastBoundGap() != 0) {
      return false;
    }
    if (boundEvery > 0) {
      return true;
    }
    long decade = 1000;
    while (decade <= t / 10) {
      decade *= 10;
    }
    return t <= 1000 || t % (decade / 4) == 0;
  }
}
