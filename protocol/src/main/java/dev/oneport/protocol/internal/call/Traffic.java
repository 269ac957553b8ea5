package dev.oneport.protocol.internal.call;

import java.util.concurrent.atomic.AtomicLong;

/** What has passed over one connection. Its loop writes; others may read slightly old values. */
public final class Traffic {
  private static final AtomicLong OPENED = new AtomicLong();

  private final long id = OPENED.incrementAndGet();
  private final long createdEpochMillis = System.currentTimeMillis();
  private final TrafficRates rates = new TrafficRates(System.nanoTime() / 1_000_000);
  long bytesIn;
  long bytesOut;
  long callsIn;
  long callsOut;

  public Traffic() {}

  /** For a client's connection, whose writer counts the bytes out. */
  public void count(long moreBytesIn, int moreCallsIn, int moreCallsOut) {
    bytesIn += moreBytesIn;
    callsIn += moreCallsIn;
    callsOut += moreCallsOut;
  }

  /** Brings the rates up to date. The loop calls it about once a second, and never for a call. */
  public void sample(long nanoTimeMillis) {
    rates.sample(nanoTimeMillis, this);
  }

  public TrafficRates rates() {
    return rates;
  }

  /** Returns the connection's number in this process. */
  public long id() {
    return id;
  }

  public long createdEpochMillis() {
    return createdEpochMillis;
  }

  public long bytesIn() {
    return bytesIn;
  }

  public long bytesOut() {
    return bytesOut;
  }

  public long callsIn() {
    return callsIn;
  }

  public long callsOut() {
    return callsOut;
  }
}
