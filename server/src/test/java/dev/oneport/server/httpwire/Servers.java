package dev.oneport.server.httpwire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.bvar.Variables;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Nothing;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.httpwire.proto.HttpWireProto;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import okhttp3.Call;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** A server for each transport, started at its first use, whose handlers the tests supply. */
final class Servers implements AutoCloseable {
  static final String ECHO = "/Wire/Echo";

  /** What a test wants done with a call. */
  interface Action {
    void run(Controller cntl) throws Exception;
  }

  private final UnaryOperator<Server.Builder> settings;
  private final Map<String, Action> actions = new ConcurrentHashMap<>();
  private final Map<Boolean, Server> byNio = new ConcurrentHashMap<>();
  private final Map<Wire, OkHttpClient> clients = new ConcurrentHashMap<>();

  Servers() {
    this(builder -> builder);
  }

  Servers(UnaryOperator<Server.Builder> settings) {
    this.settings = settings;
  }

  /** Returns a new path that {@code action} serves. */
  String path(Action action) {
    return "/Wire/Plain/" + register(action);
  }

  /** As {@link #path}, for a method that reads its body progressively. */
  String uploadPath(Action action) {
    return "/Wire/Upload/" + register(action);
  }

  Server server(Wire wire) {
    return byNio.computeIfAbsent(wire.isNio(), this::start);
  }

  String url(Wire wire, String path) {
    return "http://127.0.0.1:" + server(wire).port() + path;
  }

  Request.Builder request(Wire wire, String path) {
    return new Request.Builder().url(url(wire, path));
  }

  Call call(Wire wire, Request.Builder request) {
    return clients.computeIfAbsent(wire, Servers::newClient).newCall(request.build());
  }

  Response get(Wire wire, String path) throws IOException {
    return call(wire, request(wire, path)).execute();
  }

  Response post(Wire wire, String path, RequestBody body) throws IOException {
    return call(wire, request(wire, path).post(body)).execute();
  }

  RawClient connect(Wire wire) throws IOException {
    return new RawClient(server(wire).port());
  }

  /** Returns one of the server's own variables, such as {@code buffered_bytes}. */
  long variable(Wire wire, String name) {
    String fullName = "rpc_server_" + server(wire).port() + "_" + name;
    return Long.parseLong(Variables.find(fullName).orElseThrow().describe());
  }

  static void reply(Controller cntl, String text) {
    cntl.responseAttachment().writeCharSequence(text, UTF_8);
  }

  @Override
  public void close() {
    clients.values().forEach(client -> client.connectionPool().evictAll());
    byNio.values().forEach(Server::close);
  }

  private synchronized String register(Action action) {
    String key = Integer.toString(actions.size());
    actions.put(key, action);
    return key;
  }

  private Server start(boolean nio) {
    Handler.Unary<Nothing> perform =
        (cntl, request) -> {
          actions.get(cntl.httpRequest().unresolvedPath().split("/", 2)[0]).run(cntl);
          return request;
        };
    RpcService service =
        RpcService.builder(HttpWireProto.getDescriptor(), "Wire")
            .unary("Echo", Text.class, (cntl, request) -> request)
            .unary("Plain", Nothing.class, perform)
            .unary("Upload", Nothing.class, perform)
            .progressiveRead("Upload")
            .build();
    Server.Builder builder = settings.apply(Fixtures.server().ioThreads(1).addService(service));
    return (nio ? builder.forceNio() : builder).start();
  }

  private static OkHttpClient newClient(Wire wire) {
    return new OkHttpClient.Builder()
        .protocols(List.of(wire.protocol()))
        .addNetworkInterceptor(
            chain -> {
              chain.connection().socket().setTcpNoDelay(true); // Or each piece waits for an ACK.
              return chain.proceed(chain.request());
            })
        .retryOnConnectionFailure(false)
        .followRedirects(false)
        .readTimeout(Duration.ofSeconds(30))
        .writeTimeout(Duration.ofSeconds(30))
        .build();
  }
}
