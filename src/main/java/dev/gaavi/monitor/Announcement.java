package dev.gaavi.monitor;

import dev.gaavi.event.Verdict;
import dev.gaavi.monitor.check.Notice;

/** What a part of the monitor has to say. The monitor turns it into an event after each row. */
sealed interface Announcement {
  /** A verdict on this test is due. */
  record VerdictDue(TestRun test, Verdict.Occasion occasion) implements Announcement {}

  /** Something about one test needs a person. */
  record TestWarning(TestRun test, Notice notice) implements Announcement {}

  /** Something about a subject's rows needs a person. */
  record SubjectWarning(Notice notice) implements Announcement {}
}
