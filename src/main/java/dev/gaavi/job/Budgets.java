package dev.gaavi.job;

import dev.gaavi.kafka.JobConfig;

/** One subtask's limits, with those that the config leaves to the job filled in. */
record Budgets(int experiments, long cacheBytes, long deferredBytes) {
  private static final int MOST_ON_HEAP = 20_000;
  private static final int MOST_ON_DISK = 200_000;
  private static final long DEFERRED_ON_DISK = 1 << 30;

  static Budgets of(JobConfig.Limits limits, boolean onHeap, int slots) {
    long heap = Runtime.getRuntime().maxMemory() / slots;
    return new Budgets(
        limits.experiments() > 0 ? limits.experiments() : onHeap ? MOST_ON_HEAP : MOST_ON_DISK,
        limits.cacheBytes() > 0 ? limits.cacheBytes() : heap / 4,
        limits.deferredBytes() > 0
            ? limits.deferredBytes()
            : onHeap ? heap / 16 : DEFERRED_ON_DISK);
  }
}
