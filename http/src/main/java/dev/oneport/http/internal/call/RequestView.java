package dev.oneport.http.internal.call;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.route.Faults;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.http.internal.route.Targets;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.PercentCoding;
import dev.oneport.restful.internal.template.PathTemplate;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request as users see it. Each part is parsed when it is first asked for. Confined. */
final class RequestView implements ServerHttpRequest {
  private final HttpExchange exchange;
  private final Routing.@Nullable Found found;
  private final @Nullable ExchangeCall call;
  private @Nullable Map<String, List<String>> query;
  private @Nullable Metadata headers;

  /** Without a {@code call}, only the head can be read. */
  RequestView(HttpExchange exchange, @Nullable Routing routing, @Nullable ExchangeCall call) {
    this.exchange = exchange;
    found = routing instanceof Routing.Found routed ? routed : null;
    this.call = call;
  }

  @Override
  public String method() {
    return exchange.method();
  }

  @Override
  public String path() {
    return Targets.path(exchange.target());
  }

  @Override
  public String unresolvedPath() {
    return found == null ? "" : found.unresolvedPath();
  }

  @Override
  public String decodedUnresolvedPath() {
    try {
      return PercentCoding.decodePath(unresolvedPath());
    } catch (BindingException e) {
      throw Faults.of(e);
    }
  }

  @Override
  public Map<String, String> pathParameters() {
    PathTemplate template = found == null ? null : found.route().template();
    if (found == null || template == null) {
      return Map.of();
    }
    Map<String, String> values = new LinkedHashMap<>();
    for (int i = 0; i < found.captures().size(); i++) {
      values.put(template.variables().get(i).name(), found.captures().get(i));
    }
    return Collections.unmodifiableMap(values);
  }

  @Override
  public String rawQuery() {
    return Targets.query(exchange.target());
  }

  @Override
  public Map<String, List<String>> queryParameters() {
    if (query == null) {
      query = Targets.queryParameters(exchange.target());
    }
    return query;
  }

  @Override
  public Metadata headers() {
    if (headers == null) {
      headers = exchange.copyHeaders();
    }
    return headers;
  }

  @Override
  public @Nullable String contentType() {
    CharSequence type = exchange.header(HttpHeaderNames.CONTENT_TYPE);
    return type == null ? null : type.toString();
  }

  @Override
  public ByteBuf inflatedBody() {
    return owner().inflatedBody();
  }

  @Override
  public ProgressiveReader progressiveReader() {
    return owner().progressiveReader();
  }

  private ExchangeCall owner() {
    if (call == null) {
      throw new IllegalStateException("Only a call's filters and handler can read its body");
    }
    return call;
  }
}
