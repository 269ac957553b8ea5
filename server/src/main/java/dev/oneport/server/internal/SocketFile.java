package dev.oneport.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** The file of a Unix socket, which outlives a process that was killed. */
final class SocketFile {
  private static final int MAX_PATH_BYTES = 103; // The least among Linux, macOS and the BSDs.
  private static final int TYPE_BITS = 0xf000;
  private static final int SOCKET_TYPE = 0xc000;

  private SocketFile() {}

  /** Deletes a socket that nobody listens on, and refuses anything else that is in the way. */
  static void makeRoom(Path path) throws IOException {
    if (path.toString().getBytes(UTF_8).length > MAX_PATH_BYTES) {
      throw new IOException("the path is longer than " + MAX_PATH_BYTES + " bytes");
    }
    if (!Files.isDirectory(requireNonNull(path.toAbsolutePath().getParent()))) {
      throw new IOException("its directory does not exist");
    }
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    int mode = (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
    if ((mode & TYPE_BITS) != SOCKET_TYPE) {
      throw new IOException("a file that is not a socket is there");
    }
    try (var probe = java.nio.channels.SocketChannel.open(StandardProtocolFamily.UNIX)) {
      probe.configureBlocking(false);
      probe.connect(UnixDomainSocketAddress.of(path));
    } catch (ConnectException nobodyListens) {
      Files.deleteIfExists(path);
      return;
    }
    throw new IOException("another server is listening there");
  }
}
