package dev.oneport.bench.peers;

import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.Sample;
import dev.oneport.examples.proto.SleepRequest;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.OpenSSLEngineOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Vert.x on native epoll with {@code JsonFormat}, one verticle per core. */
final class VertxPeer extends VerticleBase {
  private static final JsonFormat.Parser PARSER = JsonFormat.parser().ignoringUnknownFields();
  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer().omittingInsignificantWhitespace();
  private static final JsonFormat.Printer REST_PRINTER = PRINTER.alwaysPrintFieldsWithNoPresence();
  private static final CharSequence JSON = HttpHeaders.createOptimized("application/json");

  private final HttpServerOptions options;
  private final AtomicInteger port;

  /** Made on first use, so that it costs the time to the first reply nothing. */
  private @Nullable Router router;

  private VertxPeer(HttpServerOptions options, AtomicInteger port) {
    this.options = options;
    this.port = port;
  }

  static int start(Peer.@Nullable Tls tls) {
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(Peer.IO_THREADS));
    if (!vertx.isNativeTransportEnabled()) {
      throw new IllegalStateException(
          "Vert.x has no epoll", vertx.unavailableNativeTransportCause());
    }
    HttpServerOptions options = new HttpServerOptions().setMaxChunkSize(Peer.MAX_MESSAGE_BYTES);
    if (tls != null) {
      options
          .setSsl(true)
          .setSslEngineOptions(new OpenSSLEngineOptions())
          .setKeyCertOptions(
              new PemKeyCertOptions()
                  .setCertPath(tls.certificate().getPath())
                  .setKeyPath(tls.key().getPath()));
    }
    AtomicInteger port = new AtomicInteger();
    vertx
        .deployVerticle(
            () -> new VertxPeer(options, port),
            new DeploymentOptions().setInstances(Peer.IO_THREADS))
        .await();
    return port.get();
  }

  @Override
  public Future<?> start() {
    return vertx
        .createHttpServer(options)
        .requestHandler(this::handle)
        .listen(SocketAddress.sharedRandomPort(1, Peer.HOST))
        .onSuccess(server -> port.set(server.actualPort()));
  }

  /** Only the path with a variable pays for the router. */
  private void handle(HttpServerRequest request) {
    switch (request.path()) {
      case "/example.EchoService/Echo" ->
          request.bodyHandler(
              body ->
                  reply(request, DemoMethods.echo(parse(body, EchoRequest.newBuilder()).build())));
      case "/example.EchoService/Sleep" ->
          request.bodyHandler(
              body ->
                  vertx
                      .executeBlocking(
                          () -> DemoMethods.sleep(parse(body, SleepRequest.newBuilder()).build()),
                          false)
                      .onSuccess(response -> reply(request, response)));
      default -> router().handle(request);
    }
  }

  private Router router() {
    if (router == null) {
      router = Router.router(vertx);
      router.get("/v1/samples/:text").handler(VertxPeer::mirror);
    }
    return router;
  }

  private static void mirror(RoutingContext route) {
    Sample.Builder sample =
        Sample.newBuilder()
            .setText(route.pathParam("text"))
            .setBig(Long.parseLong(route.queryParams().get("big")))
            .setRatio(Double.parseDouble(route.queryParams().get("ratio")));
    reply(route.request(), sample.build(), REST_PRINTER);
  }

  private static <B extends Message.Builder> B parse(Buffer body, B builder) {
    try {
      PARSER.merge(body.toString(), builder);
      return builder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void reply(HttpServerRequest request, Message response) {
    reply(request, response, PRINTER);
  }

  private static void reply(
      HttpServerRequest request, Message response, JsonFormat.Printer printer) {
    try {
      request.response().putHeader(HttpHeaders.CONTENT_TYPE, JSON).end(printer.print(response));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
