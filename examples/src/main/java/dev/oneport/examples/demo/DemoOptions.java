package dev.oneport.examples.demo;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The demo's command line. */
final class DemoOptions {
  private static final Set<String> SWITCHES = Set.of("--non-blocking", "--help");
  private static final Set<String> VALUED =
      Set.of(
          "--host",
          "--port",
          "--internal-port",
          "--tls-cert",
          "--tls-key",
          "--max-body-bytes",
          "--config");

  static final String USAGE =
      """
      Usage: java -jar oneport-demo.jar [options]
        --host HOST            address to listen on (127.0.0.1)
        --port N               port to listen on (8000); 0 picks a free one
        --non-blocking         run EchoService.Echo on the I/O threads
        --internal-port N      serve the built-in pages only on this port
        --tls-cert PEM         with --tls-key PEM: also accept TLS
        --max-body-bytes N     the largest body or message
        --config YAML          read settings from a file\
      """;

  private final Map<String, String> given = new HashMap<>();

  /** Throws IllegalArgumentException for what it does not know. */
  DemoOptions(String... arguments) {
    Deque<String> left = new ArrayDeque<>(List.of(arguments));
    while (!left.isEmpty()) {
      String[] parts = left.remove().split("=", 2);
      String name = parts[0];
      if (SWITCHES.contains(name) && parts.length == 1) {
        given.put(name, "");
      } else if (!VALUED.contains(name)) {
        throw new IllegalArgumentException(
            "Unknown option " + String.join("=", parts) + "; see --help");
      } else if (parts.length == 1 && left.isEmpty()) {
        throw new IllegalArgumentException(name + " needs a value");
      } else {
        given.put(name, parts.length == 2 ? parts[1] : left.remove());
      }
    }
  }

  boolean has(String name) {
    return given.containsKey(name);
  }

  Optional<String> text(String name) {
    return Optional.ofNullable(given.get(name));
  }

  Optional<Integer> number(String name) {
    try {
      return text(name).map(Integer::valueOf);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(name + " needs a whole number, got " + given.get(name), e);
    }
  }
}
