package dev.oneport.testing;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails a test class that leaked a buffer. JUnit applies it to every class by itself. */
public final class LeakCheck implements AfterAllCallback {
  private static final Queue<String> LEAKS = new ConcurrentLinkedQueue<>();

  static {
    ByteBufUtil.setLeakListener((type, records) -> LEAKS.add(records));
  }

  public LeakCheck() {}

  @Override
  public void afterAll(ExtensionContext context) throws InterruptedException {
    if (ResourceLeakDetector.getLevel() != ResourceLeakDetector.Level.PARANOID) {
      throw new AssertionError("Run tests with -Dio.netty.leakDetection.level=paranoid");
    }
    List<String> leaks = takeLeaks();
    if (!leaks.isEmpty()) {
      throw new AssertionError("Buffers were never released:\n" + String.join("\n", leaks));
    }
  }

  /** Collects garbage and returns the access records of buffers that died unreleased. */
  static List<String> takeLeaks() throws InterruptedException {
    // The second round proves that the first round's references have all been queued.
    collectGarbage();
    collectGarbage();
    UnpooledByteBufAllocator.DEFAULT.directBuffer(1).release(); // Netty reports on allocation.
    List<String> leaks = new ArrayList<>();
    for (String leak = LEAKS.poll(); leak != null; leak = LEAKS.poll()) {
      leaks.add(leak);
    }
    return leaks;
  }

  private static void collectGarbage() throws InterruptedException {
    ReferenceQueue<Object> queue = new ReferenceQueue<>();
    PhantomReference<Object> marker = new PhantomReference<>(new Object(), queue);
    try {
      do {
        System.gc();
      } while (queue.remove(100) == null);
    } finally {
      Reference.reachabilityFence(marker);
    }
  }
}
