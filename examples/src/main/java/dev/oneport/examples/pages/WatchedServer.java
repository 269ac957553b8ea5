package dev.oneport.examples.pages;

import dev.oneport.examples.hello.HelloServer;
import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Keeps the pages on a port of their own, and is healthy while its disk has room. */
public final class WatchedServer {
  private WatchedServer() {}

  /** Serves on port 8000, with the pages at port 8001 under {@code /ops}. */
  public static void main(String[] arguments) {
    PageOptions pages =
        PageOptions.DEFAULT
            .withPrefix("/ops")
            .without(Page.THREADS)
            .withVersion("1.4.2")
            .withHealthReporter(WatchedServer::checkDisk);
    Server.Builder builder = Server.builder().port(8000).internalPort(8001).pages(pages);
    try (Server server = builder.addService(HelloServer.greeter()).start()) {
      server.runUntilAskedToQuit();
    }
  }

  private static String checkDisk(Controller cntl) throws IOException {
    if (Files.getFileStore(Path.of(".")).getUsableSpace() < 100 << 20) {
      throw new RpcException(ErrorCode.UNAVAILABLE, "The disk is nearly full");
    }
    return "OK";
  }
}
