package dev.oneport.testing.wire;

import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** Waits for what gives no signal of its own, such as another process's state. */
public final class Await {
  private Await() {}

  /** Returns once the condition holds, or fails after 30 seconds. */
  public static void until(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    while (!condition.call()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("Gave up waiting until " + what);
      }
      Thread.sleep(10);
    }
  }
}
