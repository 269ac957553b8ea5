package dev.oneport.protocol.internal.call;

/** What has passed over one connection. Its loop writes; others may read slightly old values. */
public final class Traffic {
  private final long createdEpochMillis = System.currentTimeMillis();
  long bytesIn;
  long bytesOut;
  long callsIn;
  long callsOut;

  public Traffic() {}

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
