package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.Servers.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.bvar.Variables;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.http.route.RouteProvider;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How a request finds its route in a group, and what runs around it. */
@Timeout(60)
class RouteGroupTest {
  private static final String JSON = "application/json";

  @AutoClose
  private static final Servers SERVERS =
      new Servers(
          builder ->
              builder
                  .filter(marking("server"))
                  .addRoutes(paths())
                  .addRoutes(media())
                  .addRoutes(filtered())
                  .filterChain("audited", marking("chain1"), marking("chain2"))
                  .addRoutes(RouteGroup.builder(new Greeter()).filterChain("audited").build()));

  private static final class Greeter implements RouteProvider {
    @Override
    public String root() {
      return "/greet";
    }

    @Override
    public List<Route> routes() {
      return List.of(Route.get("/{who}").name("hello").handle(this::hello));
    }

    private Text hello(Controller cntl) {
      return Fixtures.text(cntl.method() + " " + cntl.httpRequest().pathParameters().get("who"));
    }
  }

  private static Route.Action saying(String name) {
    return cntl -> {
      reply(cntl, name + cntl.httpRequest().pathParameters());
      return null;
    };
  }

  private static ServerFilter marking(String name) {
    return (cntl, request, next) -> {
      cntl.responseMetadata().add("x-ran", name);
      return next.call(request);
    };
  }

  private static RouteGroup paths() {
    return RouteGroup.builder("/t/{tenant}")
        .route(Route.get("/files/{path:*}").handle(saying("file")))
        .route(Route.get("/{id:[0-9]+}").handle(saying("number")))
        .route(Route.get("/{name}").handle(saying("name")))
        .route(Route.get("/me").handle(saying("me")))
        .route(
            Route.get("/me")
                .when((headers, query) -> query.containsKey("v2"))
                .handle(saying("me2")))
        .route(Route.delete("/{name}").handle(saying("delete")))
        .route(
            Route.put("/{name}")
                .when((headers, query) -> headers.get("x-admin") != null)
                .handle(saying("put")))
        .route(Route.post("/{name}:run").handle(saying("run")))
        .route(Route.custom("BREW", "/pot/1").handle(saying("brew")))
        .route(
            Route.get("/bad/1")
                .when((headers, query) -> query.get("secret").isEmpty())
                .handle(saying("bad")))
        .build();
  }

  private static RouteGroup media() {
    return RouteGroup.builder("/media")
        .consumes(JSON)
        .produces(JSON, "application/x-protobuf")
        .route(Route.post("").handle(Text.class, (cntl, text) -> text))
        .route(Route.post("").consumes("image/*").produces("text/plain").handle(saying("image")))
        .route(
            Route.get("")
                .handleAsync(cntl -> CompletableFuture.supplyAsync(() -> Fixtures.text("hi"))))
        .route(Route.get("").produces("text/csv; charset=utf-8").handle(saying("csv")))
        .build();
  }

  private static RouteGroup filtered() {
    ServerFilter needsRole =
        (cntl, request, next) -> {
          Object role = cntl.attribute(Route.SELECTED).metadata().get("role");
          if (role != null && !role.equals(cntl.requestMetadata().get("x-role"))) {
            throw new RpcException(ErrorCode.PERMISSION_DENIED, "Needs " + role);
          }
          return next.call(request);
        };
    return RouteGroup.builder("/filtered")
        .route(
            Route.get("/admin")
                .metadata("role", "admin")
                .filter(marking("route"))
                .handle(saying("in")))
        .route(
            Route.get("/thread")
                .options(MethodOptions.DEFAULT.withNonBlocking())
                .handle(cntl -> Fixtures.text(Thread.currentThread().getName())))
        .route(
            Route.get("/broken")
                .handle(
                    cntl -> {
                      throw new IllegalStateException("the password");
                    }))
        .filter(marking("group"))
        .filter(needsRole)
        .filterChain("audited")
        .build();
  }

  private static Answer send(Wire wire, String line, String body, String... headers)
      throws IOException {
    return Answer.of(SERVERS, wire, line, body, headers);
  }

  private static Answer get(String path, String... headers) throws IOException {
    return send(Wire.HTTP1_EPOLL, "GET " + path, null, headers);
  }

  @OnEveryWire
  void theMostSpecificRouteGetsItsDecodedVariables(Wire wire) throws IOException {
    Map<String, String> expected =
        Map.of(
            "GET /t/a/42", "number{tenant=a, id=42}",
            "GET /t/a/a42", "name{tenant=a, name=a42}",
            "GET /t/a/x%2Fy+z/", "name{tenant=a, name=x/y+z}",
            "GET /t/a/me", "me{tenant=a}",
            "GET /t/a/me?v2", "me2{tenant=a}",
            "GET /t/a/files/x/y%20z", "file{tenant=a, path=x/y z}",
            "DELETE /t/a/me", "delete{tenant=a, name=me}",
            "BREW /t/a/pot/1", "brew{tenant=a}",
            "HEAD /t/a/me", "");
    for (Map.Entry<String, String> row : expected.entrySet()) {
      Answer answer = send(wire, row.getKey(), null);
      assertThat(answer.body()).as(row.getKey()).isEqualTo(row.getValue());
      assertThat(answer.status()).isEqualTo(200);
    }
    assertThat(send(wire, "POST /t/a/job:run", "").body()).isEqualTo("run{tenant=a, name=job}");
    assertThat(send(wire, "GET /t/a/b/c", null).status()).isEqualTo(404);
    assertThat(send(wire, "GET /t/a/%ff", null).status()).isEqualTo(400);
  }

  @OnEveryWire
  void anotherMethodGets405WithThoseWhoseConditionsHold(Wire wire) throws IOException {
    Answer plain = send(wire, "PUT /t/a/x", "");
    assertThat(plain.status()).isEqualTo(405);
    assertThat(plain.header("allow")).isEqualTo("DELETE, GET, HEAD");
    assertThat(send(wire, "PATCH /t/a/x", "", "x-admin", "1").header("allow"))
        .isEqualTo("DELETE, GET, HEAD, PUT");
    assertThat(send(wire, "PUT /t/a/x", "", "x-admin", "1").body()).startsWith("put");
  }

  @OnEveryWire
  void theContentTypeChoosesTheRouteOrGets415(Wire wire) throws IOException {
    String body = Bodies.json("hi");
    assertThat(
            send(wire, "POST /media", body, "content-type", "Application/JSON; charset=UTF-8")
                .body())
        .contains("\"message\":\"hi\"");
    assertThat(send(wire, "POST /media", body, "content-type", "image/png").body())
        .isEqualTo("image{}");
    assertThat(send(wire, "POST /media", "{", "content-type", JSON).status()).isEqualTo(400);
    assertThat(send(wire, "POST /media", body).status()).isEqualTo(415);
    Answer refused = send(wire, "POST /media", body, "content-type", "text/xml");
    assertThat(refused.status()).isEqualTo(415);
    assertThat(refused.body()).contains("application/json or image/*");
    assertThat(
            send(wire, "POST /media", body, "content-type", JSON, "accept", "text/plain").status())
        .isEqualTo(406);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */*                                              | application/json
          application/*                                    | application/json
          application/json;q=0.5, application/x-protobuf   | application/x-protobuf
          application/json;q=0, */*                        | application/x-protobuf
          text/*                                           | text/csv; charset=utf-8
          application/xml, TEXT/CSV;q=0.1                  | text/csv; charset=utf-8
          """)
  void acceptChoosesTheRouteAndTheType(String accept, String type) throws IOException {
    Answer answer = get("/media", "accept", accept);
    assertThat(answer.header("content-type")).isEqualTo(type);
    assertThat(answer.header("vary")).contains("Accept");
    assertThat(answer.body())
        .startsWith(
            type.equals(JSON) ? "{\"message\":\"hi\"" : type.startsWith("text") ? "csv" : "\n\2hi");
  }

  @Test
  void anAcceptThatNothingMeetsGets406() throws IOException {
    Answer answer = get("/media", "accept", "application/xml, text/csv;q=0");
    assertThat(answer.status()).isEqualTo(406);
    assertThat(answer.body()).contains("application/json or application/x-protobuf or text/csv");
  }

  @Test
  void filtersRunFromTheServerInwardsAndSeeTheRoutesMetadata() throws IOException {
    assertThat(get("/filtered/admin", "x-role", "admin").headers().values("x-ran"))
        .containsExactly("server", "chain1", "chain2", "group", "route");
    Answer denied = get("/filtered/admin");
    assertThat(denied.status()).isEqualTo(403);
    assertThat(denied.headers().values("x-ran")).endsWith("group");
  }

  @Test
  void anObjectServesItsOwnRoutesInANamedChainAndIsCounted() throws IOException {
    Answer answer = get("/greet/you");
    assertThat(answer.body()).contains("Greeter.hello you");
    assertThat(answer.headers().values("x-ran")).containsExactly("server", "chain1", "chain2");
    assertThat(SERVERS.variable(Wire.HTTP1_EPOLL, "greeter_hello_count")).isEqualTo(1);
  }

  @Test
  void aRouteRunsOnTheThreadThatItsOptionsSay() throws IOException {
    assertThat(get("/filtered/thread").body()).contains("-io-");
  }

  @Test
  void whatAHandlerOrConditionThrowsStaysInTheLog() throws IOException {
    for (String path : List.of("/filtered/broken", "/t/a/bad/1")) {
      Answer answer = get(path);
      assertThat(answer.status()).isEqualTo(500);
      assertThat(answer.body()).contains("request id").doesNotContain("password", "Exception");
    }
  }

  @Test
  void groupsComeAndGoWhileTheServerRuns() throws Exception {
    Server server = SERVERS.server(Wire.HTTP1_EPOLL);
    AtomicReference<RouteGroup> group = new AtomicReference<>();
    Route leaving =
        Route.get("/leave")
            .handle(cntl -> Fixtures.text("removed=" + server.removeRoutes(group.get())));
    group.set(RouteGroup.builder("/late").route(leaving).build());
    String counter = "rpc_server_" + server.port() + "_late_get_leave_count";
    for (int round = 0; round < 2; round++) {
      assertThat(get("/late/leave").status()).isEqualTo(404);
      server.addRoutes(group.get());
      assertThat(Variables.find(counter)).isPresent();
      assertThat(get("/late/leave").body()).contains("removed=true");
      assertThat(Variables.find(counter)).isEmpty();
      assertThat(server.removeRoutes(group.get())).isFalse();
    }
  }

  @Test
  void noTwoRoutesShareANameAndItsMetrics() throws IOException {
    Route.Action none = cntl -> null;
    RouteGroup group =
        RouteGroup.builder("/same")
            .route(Route.get("/a").when((headers, query) -> query.isEmpty()).handle(none))
            .route(Route.get("/a").handle(none))
            .route(Route.get("/a/2").handle(none))
            .build();
    Server server = SERVERS.server(Wire.HTTP1_EPOLL);
    server.addRoutes(group);
    assertThat(get("/metrics").body().lines())
        .filteredOn(line -> line.startsWith("rpc_server_method_errors_total{service=\"same\""))
        .hasSize(3);
    server.removeRoutes(group);
  }

  @Test
  void aGroupInConflictNamesBothSidesAndAddsNothing() throws IOException {
    Server server = SERVERS.server(Wire.HTTP1_EPOLL);
    Map<RouteGroup.Builder, List<String>> conflicts =
        Map.of(
            group("/greet", Route.get("/{name}")), List.of("Greeter.hello", "other.get_name"),
            group("/media", Route.post("").consumes("image/*").produces("text/plain")),
                List.of("media.post_2", "other.post"),
            group("/Wire", Route.get("/Echo")), List.of("httpwire.Wire.Echo", "other.get_Echo"),
            group("/free", Route.get("/")).name("media"), List.of("media", "another group's"),
            group("/free", Route.get("/")).filterChain("typo"), List.of("typo", "[audited]"));
    conflicts.forEach(
        (group, named) ->
            assertThatThrownBy(() -> server.addRoutes(group.build()))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(named.toArray(String[]::new)));
    assertThat(get("/media/fine/1").status()).isEqualTo(404);
    assertThat(Variables.list("rpc_server_" + server.port() + "_other_*")).isEmpty();
  }

  private static RouteGroup.Builder group(String root, Route.Builder route) {
    return RouteGroup.builder(root)
        .name("other")
        .route(Route.get("/fine/1").handle(saying("fine")))
        .route(route.handle(saying("other")));
  }

  @Test
  void mistakesFailWhereTheyAreMade() {
    assertThatThrownBy(() -> group("/a", Route.get("/{tail:*}/b")))
        .hasMessageContaining("{tail:*}");
    assertThatThrownBy(() -> Route.custom("get", "/")).hasMessageContaining("upper case");
    assertThatThrownBy(() -> Route.get("/").produces("json"))
        .hasMessageContaining("application/json");
    assertThatThrownBy(() -> RouteGroup.builder("/a").build()).hasMessageContaining("no route");
  }
}
