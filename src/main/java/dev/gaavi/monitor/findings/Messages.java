package dev.gaavi.monitor.findings;

import dev.gaavi.definition.Guarantee;
import dev.gaavi.definition.Hypothesis;
import dev.gaavi.definition.TestSpec;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Segment;
import dev.gaavi.event.Verdict;
import dev.gaavi.event.Warning;
import java.util.List;

/** The one sentence that a verdict carries. */
public final class Messages {
  private Messages() {}

  public static String of(
      String experiment,
      TestSpec spec,
      Verdict.Status status,
      long t,
      double average,
      List<Segment> segments,
      List<Warning.Code> doubts) {
    String terms = Wording.count(t) + (spec.subject().stratified() ? " matched blocks" : " rows");
    String body =
        switch (status) {
          case BURN_IN -> "too early to say after " + terms;
          case MONITORING ->
              "no evidence after "
                  + terms
                  + " that "
                  + Wording.finding(spec)
                  + ", which does not prove the opposite";
          case REJECTED -> Wording.finding(spec) + where(spec, average, segments);
        };
    String approximate =
        spec.rule().guarantee() == Guarantee.APPROXIMATE
            ? " (approximate: the propensity is estimated)"
            : "";
    String doubt =
        doubts.isEmpty()
            ? ""
            : "; in doubt, because the arms do not follow the declared propensity";
    return Wording.printable(experiment + ": " + body + approximate + doubt);
  }

  private static String where(TestSpec spec, double average, List<Segment> segments) {
    boolean constant = spec.hypothesis() instanceof Hypothesis.Constant;
    String overall =
        Double.isNaN(average) ? "" : " (about " + Wording.number(average) + " overall)";
    String scope =
        constant || (spec.subject().context().all().isEmpty() && spec.hypothesis().field() == null)
            ? ""
            : " in at least some cases";
    if (segments.isEmpty()) {
      return scope + overall;
    }
    Segment first = segments.get(0);
    String expected =
        spec.hypothesis().field() == null ? "" : " against " + Wording.number(first.expected());
    return scope
        + overall
        + "; look first where "
        + first.describe()
        + " (about "
        + Wording.number(first.estimate())
        + expected
        + " there)";
  }
}
