package dev.oneport.http.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Serves requests that have a gRPC content type, and passes the others on. Thread-safe. */
public final class GrpcHandler implements HttpExchange.Handler {
  private static final RpcException NEEDS_HTTP2 =
      new RpcException(
              ErrorCode.UNIMPLEMENTED,
              "gRPC needs HTTP/2, and this request came over HTTP/1; check any proxy on the way,"
                  + " or post application/json or application/proto to the same path")
          .withHttpStatus(505);
  private static final RpcException NEEDS_POST =
      new RpcException(ErrorCode.UNIMPLEMENTED, "A gRPC call must use POST");

  private final ServiceTable services;
  private final HttpExchange.Handler others;
  private final Map<String, GrpcFormat> formats;
  private final GrpcFormat binary;

  /** Holds only paths that were found, of which each method has two. */
  private final Map<String, ServerMethod> byPath = new ConcurrentHashMap<>();

  public GrpcHandler(ServerContext server, HttpExchange.Handler others) {
    this.others = others;
    services = server.services();
    formats = GrpcFormat.bySuffix(server.codecs());
    binary = requireNonNull(formats.get(""));
  }

  @Override
  public void onRequest(HttpExchange exchange) {
    CharSequence type = exchange.header(HttpHeaderNames.CONTENT_TYPE);
    if (type == null || !GrpcHeaders.isGrpc(type)) {
      others.onRequest(exchange);
      return;
    }
    GrpcFormat format = binary;
    ServerMethod method;
    Compression encoding;
    long timeoutNanos;
    try {
      if (!exchange.isHttp2() || !exchange.method().equals("POST")) {
        throw exchange.isHttp2() ? NEEDS_POST : NEEDS_HTTP2;
      }
      format = formatOf(type);
      method = methodAt(exchange.target());
      encoding = GrpcHeaders.compression(exchange.header(GrpcHeaders.ENCODING));
      timeoutNanos = GrpcTimeout.parse(exchange.header(GrpcHeaders.TIMEOUT));
    } catch (RpcException e) {
      new GrpcUnaryCall(exchange, format, Compression.NONE).refuse(e);
      return;
    }
    GrpcCall call =
        method.isStreaming()
            ? new GrpcStreamCall(exchange, format, encoding)
            : new GrpcUnaryCall(exchange, format, encoding);
    call.serve(method, timeoutNanos);
  }

  private GrpcFormat formatOf(CharSequence type) {
    int prefix = GrpcHeaders.CONTENT_TYPE.length();
    if (type.length() == prefix) {
      return binary;
    }
    String text = type.toString();
    int parameters = text.indexOf(';');
    String suffix = text.substring(prefix, parameters < 0 ? text.length() : parameters);
    GrpcFormat format = formats.get(suffix.strip().toLowerCase(Locale.ROOT));
    if (format == null) {
      throw new RpcException(
          ErrorCode.UNSUPPORTED_ENCODING,
          "The content type "
              + Excerpt.of(type)
              + " is not supported; use application/grpc, alone or with +proto, +json,"
              + " +proto-json or +proto-text");
    }
    return format;
  }

  private ServerMethod methodAt(String path) {
    ServerMethod method = byPath.get(path);
    if (method == null) {
      int slash = path.indexOf('/', 1);
      if (slash < 0) {
        throw new RpcException(
            ErrorCode.NO_METHOD,
            "The path " + Excerpt.of(path) + " is not /package.Service/Method");
      }
      method = services.find(path.substring(1, slash), path.substring(slash + 1));
      byPath.put(path, method);
    }
    return method;
  }
}
