package dev.oneport.protocol.internal.call;

import java.util.concurrent.TimeUnit;

/** The ways to close a connection that first wait for its peer. Confined to its loop. */
final class Farewell {
  /** How long a peer gets to take in the last reply, and a half-closed one to be answered. */
  private static final long GRACE_MILLIS = 1000;

  private static final int MAX_LINGER_GRACES = 10;
  private static final long QUIET_MILLIS = 50;

  private final ServerConnection connection;

  Farewell(ServerConnection connection) {
    this.connection = connection;
  }

  void closeAfterGrace() {
    after(GRACE_MILLIS, connection::closeAfterFlush);
  }

  /** Many clients read the reply only when they have sent their whole body. */
  void cutWhenSilent() {
    cutWhenSilent(MAX_LINGER_GRACES);
  }

  private void cutWhenSilent(int gracesLeft) {
    long bytesBefore = connection.traffic().bytesIn;
    after(
        GRACE_MILLIS,
        () -> {
          if (connection.traffic().bytesIn == bytesBefore
              || gracesLeft == 1
              || connection.isDraining()) {
            connection.cut();
          } else {
            cutWhenSilent(gracesLeft - 1);
          }
        });
  }

  void closeWhenQuiet() {
    closeWhenQuiet(GRACE_MILLIS / QUIET_MILLIS);
  }

  private void closeWhenQuiet(long patience) {
    long bytesBefore = connection.traffic().bytesIn;
    after(
        QUIET_MILLIS,
        () -> {
          if (!connection.isIdle() || connection.writer().progress() != 0) {
            closeWhenQuiet(patience);
          } else if (connection.traffic().bytesIn == bytesBefore) {
            connection.cut();
          } else if (patience == 0) {
            connection.closeAfterFlush();
          } else {
            closeWhenQuiet(patience - 1);
          }
        });
  }

  private void after(long millis, Runnable task) {
    if (connection.channel().isOpen()) {
      connection.channel().eventLoop().schedule(task, millis, TimeUnit.MILLISECONDS);
    }
  }
}
