package dev.oneport.protocol.internal.thread;

import io.netty.util.concurrent.FastThreadLocalThread;

/** A thread that owns connections, and so must never wait. */
public final class IoThread extends FastThreadLocalThread {
  public IoThread(Runnable loop, String name) {
    super(loop, name);
  }

  /** Throws if the current thread is an I/O thread, where waiting could never end. */
  public static void refuseToBlock() {
    if (Thread.currentThread() instanceof IoThread) {
      throw new IllegalStateException(
          "This would block an I/O thread; use the async form, or do not mark the method"
              + " non-blocking");
    }
  }
}
