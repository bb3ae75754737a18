package dev.gaavi.monitor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gaavi.definition.Assignment;
import dev.gaavi.definition.Subject;
import dev.gaavi.event.Counts;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.event.Verdict;
import dev.gaavi.event.Warning;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tests that began together on one subject, and so share their rows and regressors. */
final class Group implements Stateful {
  private record Tabled(SegmentTable table, TestRun test, boolean byField) {}

  private final Subject subject;
  private final String anchorName;

  private final List<String> featureNames = new ArrayList<>();
  private final List<TestRun> tests;
  private final Intake intake;
  private final Tally tally;
  private final Scorer scorer;
  private final @Nullable UnitMemory units;
  private final @Nullable RepeatCheck repeats;
  private final @Nullable Blocks blocks;
  private final @Nullable AssignmentCheck assignment;
  // One table for all nulls that are numbers, under "", and one for each null that is a field.
  private final Map<String, SegmentTable> segments = new LinkedHashMap<>();
  private final Layout layout;
  private List<Tabled> tables = List.of();

  /**
   * τ is learned relative to the field {@code anchorName}, which is also a feature, unless that is
   * empty.
   */
  Group(List<TestRun> tests, String anchorName, Row row) {
    this.tests = new ArrayList<>(tests);
    this.anchorName = anchorName;
    subject = tests.get(0).spec().subject();

    featureNames.addAll(subject.context().numeric());
    if (!anchorName.isEmpty() && !featureNames.contains(anchorName)) {
      featureNames.add(anchorName);
    }
    layout = new Layout(featureNames.size(), subject.context().categorical().size());
    featureNames.addAll(subject.context().categorical());
    intake = new Intake(subject, layout, row);
    tally = new Tally(subject);
    scorer = new Scorer(subject, layout, row);
    units = subject.unit() == null ? null : new UnitMemory(subject.unit().memory());
    repeats = units == null ? new RepeatCheck() : null;
    blocks = subject.stratified() ? new Blocks() : null;
    assignment =
        subject.assignment() instanceof Assignment.Known ? new AssignmentCheck(layout) : null;
    pairTables();
  }

  private static String tableOf(TestRun test) {
    return requireNonNullElse(test.spec().hypothesis().field(), "");
  }

  List<TestRun> tests() {
    return tests;
  }

  String anchorName() {
    return anchorName;
  }

  Counts counts() {
    return tally.counts(0, 0);
  }

  boolean inDoubt() {
    return assignment != null && assignment.failed();
  }

  void remove(TestRun test) {
    tests.remove(test);
    pairTables();
  }

  /** Takes the present row, and returns why some or all of the tests could not use it. */
  @Nullable Problem observe(Outbox outbox) {
    Problem problem = null;
    try {
      if (intake.read()) {
        problem = readNulls();
        admit(intake.term(), outbox);
      } else {
        tally.skip();
      }
    } catch (UnusableRecord unusable) {
      problem = unusable.problem();
      tally.refuse(problem);
      if (intake.armKnown()) {
        tally.refusedInArm(intake.term().treated);
      }
    }
    reviewIfDue(outbox);
    return problem;
  }

  /** Counts a record that could not even be read. */
  void refuse(Problem problem, Outbox outbox) {
    tally.refuse(problem);
    reviewIfDue(outbox);
  }

  private void reviewIfDue(Outbox outbox) {
    if (tally.reviewDue()) {
      review(outbox, false);
    }
  }

  private @Nullable Problem readNulls() throws UnusableRecord {
    UnusableRecord lacking = null;
    boolean anyUsable = false;
    for (TestRun test : tests) {
      try {
        test.readNull();
        anyUsable = true;
      } catch (UnusableRecord unusable) {
        lacking = unusable;
      }
    }
    if (lacking != null && !anyUsable) {
      throw lacking;
    }
    if (!anchorName.isEmpty()) {
      Term term = intake.term();
      term.anchor = tests.get(0).f();
      if (layout.numeric() > subject.context().numeric().size()) {
        term.numbers[layout.numeric() - 1] = term.anchor;
      }
    }
    return lacking == null
        ? null
        : new Problem(
            lacking.problem().reason(),
            lacking.problem().message(),
            tests.stream()
                .filter(test -> Double.isNaN(test.f()))
                .map(test -> test.spec().name())
                .toList());
  }

  private void admit(Term term, Outbox outbox) throws UnusableRecord {
    scorer.read();
    if (blocks != null) {
      blocks.requireRoom(term);
    }
    UnitMemory.Sighting sighting =
        units == null ? UnitMemory.Sighting.FIRST : units.see(term.unit, term.treated);
    if (sighting != UnitMemory.Sighting.FIRST) {
      tally.repeat(sighting == UnitMemory.Sighting.OTHER_ARM);
      return;
    }
    tally.accept(term);
    if (repeats != null && repeats.add(term)) {
      outbox.warn(null, RepeatCheck.notice());
    }
    if (blocks == null || blocks.close(term)) {
      score(term, outbox);
    }
  }

  /** Every test takes the term before any model learns from it. */
  private void score(Term term, Outbox outbox) {
    Features x = scorer.encode(term);
    if (assignment != null && assignment.add(term, x)) {
      outbox.warn(null, assignment.notice(requireNonNull(subject.arm())));
    }
    Forecast forecast = scorer.forecast(term, x);
    addToSegments(term, forecast.warm ? forecast.score : Double.NaN);
    for (TestRun test : tests) {
      test.add(this, term, forecast, scorer.watch(), outbox);
    }
    scorer.learn(term, x);
  }

  private void addToSegments(Term term, double score) {
    for (Tabled tabled : tables) {
      double f = tabled.byField() ? tabled.test().f() : 0;
      if (!Double.isNaN(f)) {
        tabled.table().add(term, score, f);
      }
    }
  }

  /** Pairs each table with one of the tests whose null it totals. */
  private void pairTables() {
    Map<String, Tabled> first = new LinkedHashMap<>();
    for (TestRun test : tests) {
      first.computeIfAbsent(
          tableOf(test),
          name ->
              new Tabled(
                  segments.computeIfAbsent(name, ignored -> new SegmentTable(layout)),
                  test,
                  !name.isEmpty()));
    }
    segments.keySet().retainAll(first.keySet());
    tables = List.copyOf(first.values());
  }

  private void review(Outbox outbox, boolean last) {
    tally.review(last).forEach(notice -> outbox.warn(null, notice));
  }

  /** Gives a last verdict on each of these tests. */
  void finish(List<TestRun> ending, Outbox outbox) {
    if (ending.size() == tests.size()) {
      review(outbox, true);
    }
    ending.forEach(test -> test.finish(this, scorer.watch(), outbox));
  }

  Verdict verdict(
      TestRun test, Verdict.Occasion occasion, String experiment, List<Warning.Code> doubts) {
    boolean searched = test.rejectedAt() > 0 && occasion != Verdict.Occasion.PROGRESS;
    SegmentSearch search =
        searched
            ? SegmentSearch.of(
                requireNonNull(segments.get(tableOf(test))),
                featureNames,
                test.spec().hypothesis(),
                scorer.watch().scoreDeviation())
            : SegmentSearch.NONE;
    return test.verdict(
        occasion,
        experiment,
        tally.counts(test.lackedNull(), blocks == null ? 0 : blocks.unmatched()),
        search,
        doubts);
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(tally, scorer);
    tests.forEach(test -> test.sync(channel));
    channel.sync(segments, () -> new SegmentTable(layout));
    if (channel.restoring()) {
      pairTables();
    }
    Stream.of(units, repeats, blocks, assignment)
        .filter(Objects::nonNull)
        .forEach(part -> part.sync(channel));
  }
}
