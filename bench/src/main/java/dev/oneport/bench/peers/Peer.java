package dev.oneport.bench.peers;

import dev.oneport.bench.load.Wire;
import java.io.File;
import org.slf4j.LoggerFactory;

/** Starts one peer on a free loopback port: {@code Peer NAME WIRE [CERT_PEM KEY_PEM]}. */
public final class Peer {
  /** One I/O thread for each core that the process may use. */
  static final int IO_THREADS = Runtime.getRuntime().availableProcessors();

  /** Enough that a server never refuses or stalls a benchmark's message. */
  static final int MAX_MESSAGE_BYTES = 4 << 20;

  static final String HOST = "127.0.0.1";

  /** The files that turn TLS on. */
  record Tls(File certificate, File key) {}

  private Peer() {}

  /** Serves until the process is ended. */
  public static void main(String[] args) throws Exception {
    // A peer that cannot start must not be kept alive by the threads that it has already made.
    Thread.currentThread()
        .setUncaughtExceptionHandler(
            (thread, failure) -> {
              LoggerFactory.getLogger(Peer.class).error("Cannot start", failure);
              Runtime.getRuntime().halt(1);
            });
    Tls tls = args.length > 2 ? new Tls(new File(args[2]), new File(args[3])) : null;
    int port =
        switch (args[0]) {
          case "netty" -> new NettyPeer(Wire.valueOf(args[1]), tls).port();
          case "vertx" -> VertxPeer.start(tls);
          case "armeria" -> ArmeriaPeer.start(tls);
          case "grpc" -> GrpcPeer.start();
          default -> throw new IllegalArgumentException("No peer is named " + args[0]);
        };
    System.out.println(args[0] + " is serving on " + HOST + ":" + port);
    Thread.currentThread().join();
  }
}
