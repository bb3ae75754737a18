package dev.gaavi.job.storage;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.util.function.ThrowingRunnable;

/**
 * An operator that gathers records by key, sets the key itself for each bundle, and works on a
 * timer too.
 */
public abstract class BundlingOperator<T> extends AbstractStreamOperator<T> {
  private static final long serialVersionUID = 1;

  /** Sets one timer at a time, because a repeating timer's calls pile up behind a slow one. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink cancels the timer with the task.
  protected final void every(long millis, ThrowingRunnable<Exception> action) {
    getProcessingTimeService()
        .registerTimer(
            now() + millis,
            time -> {
              action.run();
              every(millis, action);
            });
  }

  protected final long now() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  @Override
  public final boolean hasKeyContext() {
    return false;
  }
}
