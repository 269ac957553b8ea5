package dev.oneport.client.internal.naming;

import dev.oneport.protocol.internal.config.ConfigFile;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A file with an address on each line, optionally a tag after it, and comments from {@code #}. */
final class ServerFile {
  private static final int MAX_BYTES = 4 << 20;

  private ServerFile() {}

  /**
   * Returns at least one address.
   *
   * @throws IllegalArgumentException if the file cannot be read or a line is wrong
   */
  static List<InetSocketAddress> read(Path file) {
    List<InetSocketAddress> servers = new ArrayList<>();
    int number = 0;
    for (String line : text(file).lines().toList()) {
      number++;
      String content = line.replaceFirst("#.*", "").replaceAll("[\\h\\uFEFF]+", " ").strip();
      try {
        if (content.matches(".* \\S+:\\d+\\b.*")) {
          throw new IllegalArgumentException("write each server on a line of its own");
        }
        if (!content.isEmpty()) {
          servers.add(Addresses.parse(content.replaceFirst(" .*", "")));
        }
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(file + ":" + number + ": " + e.getMessage(), e);
      }
    }
    if (servers.isEmpty()) {
      throw new IllegalArgumentException(file + " lists no server; write host:port on each line");
    }
    return servers;
  }

  private static String text(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException(file + ": a list of servers may have 4 MiB at most");
      }
      return ConfigFile.decode(bytes);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot read the list of servers "
              + file.toAbsolutePath()
              + ": "
              + (e instanceof NoSuchFileException ? "no such file" : e),
          e);
    }
  }
}
