package dev.gaavi.support;

import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** Waits for something to come true. */
public final class Await {
  private Await() {}

  public static void until(String what, Callable<Boolean> condition) throws Exception {
    for (long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(150);
        !condition.call();
        Thread.sleep(100)) {
      if (System.nanoTime() > deadline) {
        throw new AssertionError("gave up waiting for " + what);
      }
    }
  }
}
