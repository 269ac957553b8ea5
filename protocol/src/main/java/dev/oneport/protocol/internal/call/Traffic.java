package dev.oneport.protocol.internal.call;

/** What has passed over one connection. Its loop writes; others may read slightly old values. */
public final class Traffic {
  private final long createdEpochMillis = System.currentTimeMillis();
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
