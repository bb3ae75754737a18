package dev.gaavi.monitor;

import dev.gaavi.event.Verdict;
import org.jspecify.annotations.Nullable;

/** Where the parts of a monitor send what they have to say. */
interface Outbox {
  void verdict(Group group, TestRun test, Verdict.Occasion occasion);

  void warn(@Nullable String test, Notice notice);
}
