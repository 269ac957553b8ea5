package dev.oneport.http;

import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Derives a call's metadata and attributes from its HTTP headers. Without one, the metadata is all
 * the headers. It runs on the handler's thread, after the authenticator and before the request is
 * bound.
 */
@FunctionalInterface
public interface HeaderMatcher {
  /**
   * Edits {@link Controller#requestMetadata}, which starts as a copy of {@code headers}, or sets
   * attributes. Throw {@link RpcException} to refuse the call.
   */
  void match(Metadata headers, Controller controller) throws Exception;

  /** Returns a matcher that maps each lower-case header name to a key, or to null to drop it. */
  static HeaderMatcher byName(Function<String, @Nullable String> keyOfHeader) {
    return (headers, controller) -> {
      Metadata metadata = controller.requestMetadata();
      headers.forEach((name, value) -> metadata.remove(name));
      headers.forEach(
          (name, value) -> {
            String key = keyOfHeader.apply(name);
            if (key != null) {
              metadata.add(key, value);
            }
          });
    };
  }
}
