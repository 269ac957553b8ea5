package dev.oneport.protocol.internal.thread;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The jobs that one I/O loop has left for workers. Thread-safe. */
final class Lane {
  final IoLoop loop;

  /** Workers on this lane that are expected back for the next job at once. */
  final AtomicInteger readyWorkers = new AtomicInteger();

  /** Set when a worker finds no job; cleared by the pool's monitor. */
  volatile boolean ranDry = true;

  private final Queue<Job> jobs = new ConcurrentLinkedQueue<>();
  private final AtomicInteger size = new AtomicInteger();

  Lane(IoLoop loop) {
    this.loop = loop;
  }

  void add(Job job) {
    size.incrementAndGet();
    jobs.add(job);
  }

  @Nullable Job poll() {
    Job job = jobs.poll();
    if (job != null) {
      size.decrementAndGet();
    }
    return job;
  }

  int size() {
    return size.get();
  }

  boolean isEmpty() {
    return jobs.isEmpty();
  }
}
