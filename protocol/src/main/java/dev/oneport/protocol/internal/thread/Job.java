package dev.oneport.protocol.internal.thread;

/** Work for a {@link WorkerPool}. */
public interface Job extends Runnable {
  /** Returns how long jobs of this kind have lately held their thread. */
  Pace pace();
}
