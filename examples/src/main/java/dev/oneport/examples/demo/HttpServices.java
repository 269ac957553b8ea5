package dev.oneport.examples.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.examples.proto.Demo;
import dev.oneport.examples.proto.HttpRequest;
import dev.oneport.examples.proto.HttpResponse;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerHttpRequest;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** The demo's plain HTTP services, whose messages are empty and whose bodies are attachments. */
final class HttpServices {
  static final String QUEUE_MAPPINGS =
      "/v1/queue/start => start, /v1/queue/stop => stop, /v1/queue/stats/* => get_stats,"
          + " /v2/*/start => start, *.data => download_data";

  /** Hundreds of workers may run Text at once, so none builds its body on the heap. */
  private static final byte[] FILLER = "x".repeat(16 << 10).getBytes(UTF_8);

  private HttpServices() {}

  static RpcService http() {
    return RpcService.builder(Demo.getDescriptor(), "HttpService")
        .unary("Echo", HttpRequest.class, (cntl, request) -> echo(cntl))
        .unary("Headers", HttpRequest.class, (cntl, request) -> headers(cntl))
        .unary("Text", HttpRequest.class, (cntl, request) -> text(cntl))
        .unary("Stream", HttpRequest.class, (cntl, request) -> LongBodies.stream(cntl))
        .unary("Events", HttpRequest.class, (cntl, request) -> LongBodies.events(cntl))
        .unary("Upload", HttpRequest.class, (cntl, request) -> reply(cntl, LongBodies.digest(cntl)))
        .progressiveRead("Upload")
        .build();
  }

  static RpcService file() {
    return RpcService.builder(Demo.getDescriptor(), "FileService")
        .unary(
            "default_method",
            HttpRequest.class,
            (cntl, request) -> reply(cntl, "Getting file: " + cntl.httpRequest().unresolvedPath()))
        .build();
  }

  static RpcService queue() {
    RpcService.Builder service = RpcService.builder(Demo.getDescriptor(), "QueueService");
    for (String method : List.of("start", "stop", "get_stats", "download_data", "size")) {
      service.unary(
          method,
          HttpRequest.class,
          (cntl, request) ->
              reply(cntl, method + ": " + cntl.httpRequest().unresolvedPath() + "\n"));
    }
    return service.build();
  }

  private static HttpResponse echo(Controller cntl) {
    ServerHttpRequest request = cntl.httpRequest();
    StringBuilder queries = new StringBuilder("queries:");
    request
        .queryParameters()
        .forEach(
            (key, values) ->
                values.forEach(value -> queries.append(' ').append(key).append('=').append(value)));
    reply(cntl, queries + "\nbody: ");
    cntl.responseAttachment().writeBytes(cntl.requestAttachment());
    return reply(cntl, "\nunresolved: " + request.unresolvedPath() + "\n");
  }

  private static HttpResponse headers(Controller cntl) {
    Metadata headers = cntl.httpRequest().headers();
    StringBuilder lines = new StringBuilder();
    headers.forEach((name, value) -> lines.append(name).append(": ").append(value).append('\n'));
    return reply(cntl, lines.toString());
  }

  private static HttpResponse text(Controller cntl) {
    int bytes = Queries.number(cntl, "bytes", 0, 0, Queries.MAX_TEXT_BYTES);
    cntl.httpResponse().setStatus(Queries.number(cntl, "status", 200, 200, 599));
    cntl.setResponseCompression(Compression.GZIP);
    ByteBuf body = cntl.responseAttachment().ensureWritable(bytes);
    for (int left = bytes; left > 0; left -= FILLER.length) {
      body.writeBytes(FILLER, 0, Math.min(left, FILLER.length));
    }
    return reply(cntl, "");
  }

  /** Appends to the body. */
  private static HttpResponse reply(Controller cntl, String text) {
    cntl.httpResponse().setContentType("text/plain");
    cntl.responseAttachment().writeCharSequence(text, UTF_8);
    return HttpResponse.getDefaultInstance();
  }
}
