package dev.oneport.protocol.internal.outgoing;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The outgoing connections and calls of every channel. Like exposed variables they describe the
 * process, so each of its servers shows them all. Thread-safe.
 */
public final class Outgoing {
  /** Hears of finished calls. */
  public interface Observer {
    /**
     * Returns whether to describe the call that is starting. Asked once per call, on any thread.
     */
    boolean wantsCall();

    /** Returns who hears of the wanted call. Runs on the thread that starts it. */
    default Observer forCall() {
      return this;
    }

    /** Runs on an I/O thread, and must not block. */
    void onCall(OutgoingCall call);
  }

  private static final Set<OutgoingConnection> CONNECTIONS = ConcurrentHashMap.newKeySet();
  private static final List<Observer> OBSERVERS = new CopyOnWriteArrayList<>();

  private Outgoing() {}

  /** Lists a connection and keeps its rates up to date, and returns what takes it off the list. */
  public static Runnable list(OutgoingConnection connection) {
    CONNECTIONS.add(connection);
    Runnable sample = () -> connection.traffic().sample(System.nanoTime() / 1_000_000);
    Future<?> sampling =
        connection.channel().eventLoop().scheduleWithFixedDelay(sample, 1, 1, TimeUnit.SECONDS);
    return () -> {
      sampling.cancel(false);
      CONNECTIONS.remove(connection);
    };
  }

  /** Returns the open connections, oldest first. */
  public static List<OutgoingConnection> connections() {
    return CONNECTIONS.stream()
        .sorted(Comparator.comparingLong(open -> open.traffic().createdEpochMillis()))
        .toList();
  }

  /** Adds an observer, and returns what removes it. */
  public static Runnable observe(Observer observer) {
    OBSERVERS.add(observer);
    return () -> OBSERVERS.remove(observer);
  }

  /** Returns who wants to hear of a call that is starting, which is usually nobody. */
  public static List<Observer> observersOfNewCall() {
    List<Observer> interested = List.of();
    for (Observer observer : OBSERVERS) {
      if (observer.wantsCall()) {
        interested = Stream.concat(interested.stream(), Stream.of(observer.forCall())).toList();
      }
    }
    return interested;
  }
}
