package dev.oneport.pages.internal.trace;

import dev.oneport.protocol.internal.text.Excerpt;
import java.util.ArrayList;
import java.util.List;

/** The steps and annotations of one call, up to a fixed size. Thread-safe. */
public final class Timeline {
  /** What happened, and how long after the call began. */
  public record Event(long nanos, String text) {}

  private static final int MAX_EVENTS = 64;
  private static final int MAX_CHARS = 4096;
  private static final int MAX_EVENT_CHARS = 300;

  private final List<Event> events = new ArrayList<>(4);
  private int chars;
  private int leftOut;
  private long lastNanos;

  synchronized void add(long nanos, String text) {
    if (events.size() >= MAX_EVENTS || chars >= MAX_CHARS) {
      leftOut++;
      lastNanos = nanos;
      return;
    }
    append(nanos, text);
  }

  /** Adds an event that is kept even if the timeline is full. */
  synchronized void append(long nanos, String text) {
    String kept = text.length() <= MAX_EVENT_CHARS ? text : Excerpt.of(text, MAX_EVENT_CHARS);
    chars += kept.length();
    events.add(new Event(nanos, kept));
  }

  /** Returns a copy of the events, in the order added. */
  public synchronized List<Event> events() {
    List<Event> all = new ArrayList<>(events);
    if (leftOut > 0) {
      all.add(new Event(lastNanos, "(" + leftOut + " more events did not fit)"));
    }
    return all;
  }
}
