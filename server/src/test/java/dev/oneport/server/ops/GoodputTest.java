package dev.oneport.server.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Offers three times its capacity to a service that is bound by sleep, over all protocols. */
@Tag("system")
class GoodputTest {
  private static final int SLOTS = 8;
  private static final int SERVICE_MILLIS = 50;
  private static final int CAPACITY = SLOTS * 1000 / SERVICE_MILLIS;
  private static final long USEFUL_NANOS = TimeUnit.MILLISECONDS.toNanos(5 * SERVICE_MILLIS);
  private static final int CALLERS = 96;

  @Test
  void collapsesWithoutALimit() throws Exception {
    assertThat(goodput(ConcurrencyLimit.NONE)).isLessThan(0.5);
  }

  @Test
  void holdsWithAFixedLimit() throws Exception {
    assertThat(goodput(ConcurrencyLimit.of(2 * SLOTS))).isGreaterThan(0.8);
  }

  @Test
  void holdsWithTheAdaptiveLimit() throws Exception {
    assertThat(goodput(ConcurrencyLimit.ADAPTIVE)).isGreaterThan(0.8);
  }

  /** Returns the share of the capacity that was answered within five times the service time. */
  private static double goodput(ConcurrencyLimit limit) throws Exception {
    Semaphore slots = new Semaphore(SLOTS, true);
    RpcService service =
        Fixtures.service()
            .unary(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  slots.acquire();
                  try {
                    Thread.sleep(SERVICE_MILLIS);
                    return request;
                  } finally {
                    slots.release();
                  }
                })
            .build();
    List<Caller> callers = new ArrayList<>();
    try (Server server = Fixtures.server().addService(service).concurrencyLimit(limit).start()) {
      while (callers.size() < CALLERS) {
        for (Wire wire : Wire.values()) {
          callers.add(wire.connect(Ops.target(server)));
        }
      }
      offer(callers, CAPACITY / 2, 3);
      offer(callers, 3 * CAPACITY, 2);
      double share = offer(callers, 3 * CAPACITY, 6) / CAPACITY;
      System.out.printf("Goodput with the limit %s: %.0f%% of capacity%n", limit, 100 * share);
      for (Caller caller : callers) {
        caller.close();
      }
      return share;
    }
  }

  /**
   * Starts calls on a fixed schedule while a caller is free, and returns useful replies a second.
   */
  private static double offer(List<Caller> callers, int perSecond, int seconds) throws Exception {
    long start = System.nanoTime();
    long end = start + TimeUnit.SECONDS.toNanos(seconds);
    AtomicLong next = new AtomicLong(start);
    AtomicInteger useful = new AtomicInteger();
    List<Future<?>> running = new ArrayList<>();
    for (Caller caller : callers) {
      running.add(
          Ops.async(
              () -> {
                for (long due;
                    (due = next.getAndAdd(1_000_000_000 / perSecond)) < end
                        && System.nanoTime() < end; ) {
                  TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
                  long sent = System.nanoTime();
                  int code = caller.call("Echo", "").code();
                  assertThat(code).isIn(0, 2004, 503, 8);
                  long answered = System.nanoTime();
                  useful.addAndGet(
                      code == 0 && answered - sent <= USEFUL_NANOS && answered < end ? 1 : 0);
                }
                return null;
              }));
    }
    for (Future<?> caller : running) {
      caller.get();
    }
    return (double) useful.get() / seconds;
  }
}
