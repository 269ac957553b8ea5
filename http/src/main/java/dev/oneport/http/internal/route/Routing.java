package dev.oneport.http.internal.route;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.protocol.RpcException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a request goes. Immutable. */
public sealed interface Routing {
  Dialect dialect();

  /**
   * A route serves it.
   *
   * @param captures the decoded values of the template's variables, in order
   */
  record Found(HttpRoute route, String unresolvedPath, List<String> captures) implements Routing {
    @Override
    public Dialect dialect() {
      return route.dialect();
    }
  }

  /** Nothing serves it. {@code headers} go with the error. */
  record Refused(Dialect dialect, RpcException error, @Nullable HeaderList headers)
      implements Routing {}
}
