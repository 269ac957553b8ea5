package dev.oneport.http.internal.route;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.service.ServerMethod;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The built-in pages, as routing sees them. They come before every other route. Thread-safe. */
public interface PageRoutes {

  /** A page's method, and the rest of the path, still percent-encoded. */
  record Page(ServerMethod method, String unresolvedPath) {}

  /** Returns the first segments that users cannot take; the empty string stands for {@code /}. */
  Set<String> reservedSegments();

  /** On the loop: returns the page of a path, which has no query and is not decoded, or null. */
  @Nullable Page find(String rawPath, ServerConnection connection);
}
