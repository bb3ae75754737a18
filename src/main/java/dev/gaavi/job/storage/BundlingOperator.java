package dev.gaavi.job.storage;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;

/**
 * An operator that gathers records by key, sets the key itself for each bundle, and works on a
 * timer too.
 */
public abstract class BundlingOperator<T> extends AbstractStreamOperator<T> {
  private static final long serialVersionUID = 1;

  protected abstract void tick() throws Exception;

  /** Sets one timer at a time, because a repeating timer's calls pile up behind a slow one. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink cancels the timer with the task.
  protected final void tickEvery(long millis) {
    getProcessingTimeService()
        .registerTimer(
            now() + millis,
            time -> {
              tick();
              tickEvery(millis);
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
