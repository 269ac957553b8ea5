package dev.oneport.examples.operations;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** Passes connections on to a loopback port, in pieces, and cuts each after some bytes. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final int port;
  private final int pieceBytes;
  private final LongSupplier bytesBeforeCut;

  Relay(int port, int pieceBytes, LongSupplier bytesBeforeCut) throws IOException {
    this.port = port;
    this.pieceBytes = pieceBytes;
    this.bytesBeforeCut = bytesBeforeCut;
    threads.submit(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Ends by an exception, when the listener is closed. */
  private Void accept() throws IOException {
    while (true) {
      Socket client = listener.accept();
      Socket server = new Socket(InetAddress.getLoopbackAddress(), port);
      AtomicLong left = new AtomicLong(bytesBeforeCut.getAsLong());
      server.setSoLinger(left.get() % 2 == 0, 0); // Half of the cuts are resets.
      threads.submit(() -> copy(client, server, left));
      threads.submit(() -> copy(server, client, left));
    }
  }

  private Void copy(Socket from, Socket to, AtomicLong left) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] piece = new byte[pieceBytes];
      for (int size; left.get() > 0 && (size = from.getInputStream().read(piece)) > 0; ) {
        to.getOutputStream()
            .write(piece, 0, (int) Math.max(Math.min(size, left.getAndAdd(-size)), 0));
      }
      return null;
    }
  }

  @Override
  public void close() throws IOException, InterruptedException {
    listener.close();
    threads.shutdown();
    assertThat(threads.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
  }
}
