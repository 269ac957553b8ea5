package dev.oneport.client.internal.naming;

import dev.oneport.protocol.internal.text.Excerpt;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Where a channel's servers come from.
 *
 * @param known the servers if they are known without waiting, and otherwise empty
 * @param source returns the servers now, and may block; null if they never change
 */
public record Target(
    List<InetSocketAddress> known,
    @Nullable Callable<List<InetSocketAddress>> source,
    long refreshMillis) {
  private static final long FILE_REFRESH_MILLIS = 250;

  /** Looks up what follows {@code scheme://}. */
  public interface Scheme {
    List<InetSocketAddress> lookUp(String name) throws Exception;
  }

  /**
   * Reads a target. It may read a file, and never asks DNS. {@code schemes} come before the
   * built-in.
   *
   * @throws IllegalArgumentException if the target is malformed
   */
  public static Target parse(String text, Map<String, Scheme> schemes, long refreshMillis) {
    int split = text.indexOf("://");
    if (split < 0) {
      return ofList(List.of(text), refreshMillis);
    }
    String scheme = text.substring(0, split);
    String name = text.substring(split + "://".length());
    Scheme own = schemes.get(scheme);
    if (own != null) {
      return new Target(List.of(), () -> own.lookUp(name), refreshMillis);
    }
    return switch (scheme) {
      case "list" -> ofList(List.of(name.split(",")), refreshMillis);
      case "file" -> ofFile(Path.of(name), Math.min(refreshMillis, FILE_REFRESH_MILLIS));
      case "dns" -> ofDns(Addresses.parse(name.replaceFirst("^/", "")), refreshMillis);
      default -> {
        Set<String> all = new TreeSet<>(schemes.keySet());
        all.addAll(List.of("dns", "file", "list"));
        throw new IllegalArgumentException(
            "The target "
                + Excerpt.of(text)
                + " has an unknown scheme; give host:port, use one of "
                + all
                + ", or add yours with naming()");
      }
    };
  }

  private static Target ofList(List<String> items, long refreshMillis) {
    List<InetSocketAddress> servers =
        items.stream().map(String::strip).map(Addresses::parse).toList();
    if (servers.isEmpty()) {
      throw new IllegalArgumentException("The target lists no server");
    }
    List<InetSocketAddress> known = ifResolved(servers);
    return new Target(known, known.isEmpty() ? () -> servers : null, refreshMillis);
  }

  private static Target ofFile(Path file, long refreshMillis) {
    return new Target(
        ifResolved(ServerFile.read(file)), () -> ServerFile.read(file), refreshMillis);
  }

  private static Target ofDns(InetSocketAddress name, long refreshMillis) {
    return new Target(
        List.of(),
        () ->
            Arrays.stream(InetAddress.getAllByName(name.getHostString()))
                .map(host -> new InetSocketAddress(host, name.getPort()))
                .toList(),
        refreshMillis);
  }

  private static List<InetSocketAddress> ifResolved(List<InetSocketAddress> servers) {
    return servers.stream().anyMatch(InetSocketAddress::isUnresolved) ? List.of() : servers;
  }
}
