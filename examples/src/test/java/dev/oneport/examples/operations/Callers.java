package dev.oneport.examples.operations;

import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Threads that call Echo until closed, and check that every reply matches its request. */
final class Callers implements AutoCloseable {
  private final List<Thread> threads = new ArrayList<>();
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final AtomicLong calls = new AtomicLong();
  private volatile boolean closed;

  /** One round of a thread's work, which throws if it goes wrong. */
  interface Step {
    void run() throws Exception;
  }

  /** Adds a connection that calls with that pause, once its first call has succeeded. */
  Callers add(Wire wire, Target target, int pauseMillis) throws IOException {
    Caller caller = wire.connect(target);
    echo(caller, "first");
    return repeat(
        () -> {
          echo(caller, wire + " " + ThreadLocalRandom.current().nextLong());
          Thread.sleep(pauseMillis);
        },
        caller::close);
  }

  Callers repeat(Step step, Step end) {
    Thread thread =
        new Thread(
            () -> {
              while (!closed && failures.size() < 10) {
                attempt(step);
              }
              attempt(end);
            });
    thread.setDaemon(true);
    thread.start();
    threads.add(thread);
    return this;
  }

  void echo(Caller caller, String message) throws IOException {
    String reply = caller.call("Echo", message).message();
    if (!reply.equals(message)) {
      throw new AssertionError("A request of " + message.length() + " chars got another's reply");
    }
    calls.incrementAndGet();
  }

  private void attempt(Step step) {
    try {
      step.run();
    } catch (Exception | AssertionError e) {
      failures.add(e);
    }
  }

  long calls() {
    return calls.get();
  }

  /** Waits for that many more calls, or for a failure. */
  void awaitMore(int count) throws Exception {
    long wanted = calls() + count;
    Await.until("calls go on", () -> calls() >= wanted || !failures.isEmpty());
  }

  /** Stops, and fails if any call did. */
  @Override
  public void close() throws InterruptedException {
    closed = true;
    for (Thread thread : threads) {
      thread.join();
    }
    if (!failures.isEmpty()) {
      throw new AssertionError(failures.size() + " calls failed: " + failures, failures.peek());
    }
  }
}
