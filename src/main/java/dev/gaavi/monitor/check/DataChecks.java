package dev.gaavi.monitor.check;

import static java.util.Objects.requireNonNull;

import dev.gaavi.definition.Assignment;
import dev.gaavi.definition.Subject;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The checks that apply to one subject's accepted rows. */
public final class DataChecks {
  private final Subject subject;
  private final @Nullable RepeatCheck repeats;
  private final @Nullable AssignmentCheck assignment;

  public DataChecks(Subject subject, Layout layout) {
    this.subject = subject;
    repeats = subject.unit() == null ? new RepeatCheck() : null;
    assignment =
        subject.assignment() instanceof Assignment.Known ? new AssignmentCheck(layout) : null;
  }

  public void checkRow(Observation observation, Consumer<Notice> notices) {
    if (repeats != null && repeats.add(observation)) {
      notices.accept(RepeatCheck.notice());
    }
  }

  public void checkArm(Observation observation, Features x, Consumer<Notice> notices) {
    if (assignment != null && assignment.add(observation, x)) {
      notices.accept(assignment.notice(requireNonNull(subject.arm())));
    }
  }

  public boolean inDoubt() {
    return assignment != null && assignment.failed();
  }

  public void syncRepeats(StateChannel channel) {
    if (repeats != null) {
      repeats.sync(channel);
    }
  }

  public void syncAssignment(StateChannel channel) {
    if (assignment != null) {
      assignment.sync(channel);
    }
  }
}
