package dev.gaavi.monitor;

import dev.gaavi.event.Verdict;
import dev.gaavi.monitor.check.Notice;
import org.jspecify.annotations.Nullable;

/** What a part of the monitor has to say. The monitor turns it into an event after each row. */
sealed interface Announcement {
  /** A verdict on this test is due. The deviation is that of the scores before this row. */
  record VerdictDue(TestRun test, Verdict.Occasion occasion, double scoreDeviation)
      implements Announcement {}

  /** Something needs a person. It concerns one test, or all of them if that is null. */
  record Caution(@Nullable String test, Notice notice) implements Announcement {}
}
