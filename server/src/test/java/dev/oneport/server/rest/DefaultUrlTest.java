package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Empty;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.server.Server;
import dev.oneport.server.rest.proto.Item;
import dev.oneport.server.rest.proto.RestProto;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** {@code /Service/Method}: bodies, queries, headers and failures. */
class DefaultUrlTest {
  private static final String MIRROR = "/Shop/Mirror";
  private static final String PLAIN = "/Shop/Plain";
  private static final String TYPE = "Content-Type";

  private static Server server;
  private static volatile Consumer<Controller> plain;

  @BeforeAll
  static void start() {
    RpcService files =
        RpcService.builder(RestProto.getDescriptor(), "Files")
            .unary(
                "default_method",
                Empty.class,
                (cntl, none) -> {
                  ServerHttpRequest request = cntl.httpRequest();
                  Shops.write(
                      cntl, request.unresolvedPath() + " " + request.decodedUnresolvedPath());
                  return none;
                })
            .build();
    server =
        Shops.server(cntl -> plain.accept(cntl))
            .addService(files)
            .limit(Limit.MAX_BODY_BYTES, 1 << 20)
            .start();
  }

  @AfterAll
  static void stop() {
    Http.close(server);
  }

  @OnBothVersions
  void readsJsonWhateverItIsLabelled(Http http) throws IOException {
    for (String type :
        List.of(
            "application/json",
            "Application/JSON; charset=UTF-8",
            Shops.FORM,
            "text/plain",
            "application/octet-stream")) {
      Http.Reply reply = http.post(server, "/rest.Shop/Mirror", "{'unitCount':'5'}", TYPE, type);
      assertThat(reply.summary()).as(type).isEqualTo("200 {'unit_count':5}");
      assertThat(reply.header(TYPE)).isEqualTo("application/json");
    }
    assertThat(http.post(server, MIRROR, "{'name':'x'}").summary()).isEqualTo("200 {'name':'x'}");
    assertThat(http.post(server, MIRROR, "").summary()).isEqualTo("200 {}");
  }

  @OnBothVersions
  void answersInTheEncodingOfTheRequest(Http http) throws IOException {
    Item item = Item.newBuilder().setName("x".repeat(123)).setUnitCount(5).build();
    for (String type :
        List.of(
            "application/proto",
            "application/x-protobuf",
            "application/protobuf",
            "application/octet-stream")) {
      Http.Reply reply = http.send(server, "POST", MIRROR, item.toByteArray(), TYPE, type);
      assertThat(Item.parseFrom(reply.body())).isEqualTo(item);
      assertThat(reply.header(TYPE)).isEqualTo(type);
    }
    assertThat(http.post(server, MIRROR, "unit_count: 5", TYPE, "application/proto-text").text())
        .isEqualTo("unit_count: 5\n");
    assertThat(
            http.post(server, MIRROR, "{'unit_count':5}", TYPE, "application/proto-json").summary())
        .isEqualTo("200 {'unitCount':'5'}");
  }

  @OnBothVersions
  void readsJsonSavedInOtherEncodings(Http http) throws IOException {
    String json = "\r\n{\r\n\"name\": \"é\"\r\n}\r\n";
    for (String type : List.of("application/json", Shops.FORM)) {
      for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
        byte[] marked = ("\ufeff" + json).getBytes(charset);
        assertThat(http.send(server, "POST", MIRROR, marked, TYPE, type).summary())
            .isEqualTo("200 {'name':'é'}");
      }
      for (String charset : List.of("ISO-8859-1", "GBK", "UTF-16LE", "UTF-16BE")) {
        String declared = type + "; Charset=\"" + charset + '"';
        assertThat(
                http.send(server, "POST", MIRROR, json.getBytes(charset), TYPE, declared).summary())
            .as(declared)
            .isEqualTo("200 {'name':'é'}");
      }
      assertThat(http.send(server, "POST", MIRROR, json.getBytes(ISO_8859_1), TYPE, type).summary())
          .startsWith("400")
          .contains("UTF-8");
    }
    assertThat(http.post(server, MIRROR, "{}", TYPE, "application/json; charset=runes").summary())
        .isEqualTo("415 Unknown charset runes; send UTF-8");
  }

  @OnBothVersions
  void keepsValuesExact(Http http) throws IOException {
    for (String json :
        List.of(
            "{'unit_count':9007199254740993}",
            "{'ratio':1e-9}",
            "{'ratio':1.2932}",
            "{'ratio':'NaN'}",
            "{'name':'😀 a~b'}")) {
      assertThat(http.post(server, MIRROR, json).summary()).isEqualTo("200 " + json);
    }
    assertThat(
            http.post(server, MIRROR, "{'name':'\\ud83d\\ude00','unit_count':'9007199254740993'}")
                .summary())
        .isEqualTo("200 {'name':'😀','unit_count':9007199254740993}");
  }

  @OnBothVersions
  void refusesBadJsonByField(Http http) throws IOException {
    Http.Reply overflow = http.post(server, MIRROR, "{'unit_count':9223372036854775808}");
    assertThat(overflow.summary()).startsWith("400").contains("unit_count");
    assertThat(overflow.header("x-bd-error-code")).isEqualTo("1003");
    assertThat(overflow.header(TYPE)).startsWith("text/plain");
    for (String key : List.of("Name", " name")) {
      assertThat(http.post(server, MIRROR, "{'" + key + "':'x'}").summary())
          .startsWith("400")
          .contains("did you mean 'name'");
    }
    assertThat(
            http.post(server, MIRROR, "--x--", TYPE, "multipart/form-data; boundary=x").summary())
        .startsWith("415 Cannot read a body of type multipart/form-data");
  }

  @OnBothVersions
  void fillsTheRequestFromAFormOrElseTheQuery(Http http) throws IOException {
    for (String path : List.of(MIRROR, "/mapped")) {
      assertThat(
              http.get(server, path + "?name=a+b&tags=a%2Bb&tags=a;b&tags=NDgw==&tags&x=1")
                  .summary())
          .isEqualTo("200 {'name':'a b','tags':['a+b','a;b','NDgw==','']}");
      assertThat(
              http.post(
                      server,
                      path + "?ratio=1",
                      "name=%C3%A9&part.unit_count=2\r\n",
                      TYPE,
                      Shops.FORM)
                  .summary())
          .isEqualTo("200 {'name':'é','part':{'unit_count':2}}");
    }
    assertThat(
            http.post(server, MIRROR, "name=%E9+%26", TYPE, Shops.FORM + ";charset=ISO-8859-1")
                .summary())
        .isEqualTo("200 {'name':'é &'}");
    assertThat(http.post(server, MIRROR, "nmae=x", TYPE, Shops.FORM).summary())
        .isEqualTo("400 Form field 'nmae': Item has no such field");
    assertThat(http.post(server, MIRROR, "// note\n{'name':'a=b'}", TYPE, Shops.FORM).summary())
        .startsWith("400 Cannot read rest.Item from JSON");
    assertThat(http.post(server, MIRROR, "name={x}", TYPE, Shops.FORM).summary())
        .isEqualTo("200 {'name':'{x}'}");
    assertThat(http.get(server, MIRROR + "?name=%G1").summary()).startsWith("400 Broken percent");
  }

  @OnBothVersions
  void checksRequiredFieldsAfterBinding(Http http) throws IOException {
    assertThat(http.get(server, "/Tickets/Mirror?id=a&seat=1").summary())
        .isEqualTo("200 {'id':'a','seat':1}");
    assertThat(http.get(server, "/Tickets/Mirror?id=a").summary())
        .isEqualTo("400 Required field seat is missing");
    assertThat(http.post(server, "/Tickets/Mirror", "seat=1", TYPE, Shops.FORM).summary())
        .isEqualTo("400 Required field id is missing");
  }

  @OnBothVersions
  void showsTheRequestAsItCame(Http http) throws IOException {
    plain =
        cntl -> {
          ServerHttpRequest in = cntl.httpRequest();
          Shops.write(
              cntl,
              List.of(
                      in.method(),
                      in.path(),
                      in.unresolvedPath(),
                      in.rawQuery(),
                      in.queryParameters(),
                      in.headers().get("X-MINE"),
                      cntl.requestId(),
                      cntl.logId(),
                      cntl.protocol(),
                      cntl.requestAttachment().toString(UTF_8))
                  .toString());
        };
    Http.Reply reply =
        http.post(
            server,
            PLAIN + "//a+b/c?k=a+b&k=2&bare",
            "{bytes",
            "x-Mine",
            "m",
            "X-Request-Id",
            "r",
            "log-id",
            "7");
    assertThat(reply.text())
        .isEqualTo(
            "[POST, /Shop/Plain//a+b/c, a+b/c, k=a+b&k=2&bare, {k=[a b, 2], bare=[]}, m, r, 7, %s,"
                + " {bytes]",
            http == Http.HTTP1 ? "http" : "h2c");
    assertThat(http.get(server, PLAIN + "?k=%FF").summary()).startsWith("400").contains("UTF-8");
  }

  @OnBothVersions
  void reachesTheDefaultMethod(Http http) throws IOException {
    assertThat(http.get(server, "/Files/a%20b/c+d").text()).isEqualTo("a%20b/c+d a b/c+d");
    assertThat(http.get(server, "/Files/100%").summary()).startsWith("400 Broken percent");
  }

  @OnBothVersions
  void labelsAnAttachmentAsTheRequestWasOrAsText(Http http) throws IOException {
    plain = cntl -> cntl.setResponseAttachment(cntl.requestAttachment().retain());
    assertThat(http.post(server, PLAIN, "x", TYPE, "image/png").header(TYPE))
        .isEqualTo("image/png");
    assertThat(http.post(server, PLAIN, "<html>", TYPE, Shops.FORM).header(TYPE))
        .isEqualTo("text/plain");
    assertThat(http.post(server, PLAIN, "<html>").header(TYPE)).isEqualTo("text/plain");
    Http.Reply empty = http.get(server, PLAIN);
    assertThat(empty.summary()).isEqualTo("200 ");
    assertThat(empty.header(TYPE)).isNull();
  }

  @OnBothVersions
  void sendsTheHandlersStatusAndHeaders(Http http) throws IOException {
    plain =
        cntl -> {
          cntl.httpResponse().setStatus(418, "Short and stout");
          cntl.httpResponse().headers().add("Set-Cookie", "a=1").add("set-cookie", "b=2");
          cntl.responseTrailers().add("x-late", "yes");
        };
    Http.Reply reply = http.get(server, PLAIN);
    assertThat(reply.status()).isEqualTo(418);
    assertThat(reply.reason()).isEqualTo(http == Http.HTTP1 ? "Short and stout" : "");
    assertThat(reply.headers().values("set-cookie")).containsExactly("a=1", "b=2");
    assertThat(reply.header("x-late")).isEqualTo("yes");

    plain = cntl -> cntl.httpResponse().redirect("/elsewhere");
    reply = http.get(server, PLAIN);
    assertThat(reply.status() + reply.header("location")).isEqualTo("302/elsewhere");
  }

  @OnBothVersions
  void refusesToSplitAResponse(Http http) throws IOException {
    plain = cntl -> cntl.httpResponse().redirect("/x\r\nset-cookie: stolen=1");
    Http.Reply reply = http.get(server, PLAIN);
    assertThat(reply.summary()).startsWith("500").contains("location has a control character");
    assertThat(reply.header("set-cookie")).isNull();

    plain = cntl -> cntl.httpResponse().setStatus(200, "OK\r\nset-cookie: stolen=1");
    assertThat(http.get(server, PLAIN).status()).isEqualTo(500);
  }

  @OnBothVersions
  void aFailureKeepsHeadersAndOnlyALaterStatus(Http http) throws IOException {
    plain =
        cntl -> {
          cntl.httpResponse().setStatus(201);
          cntl.httpResponse().setContentType("text/html");
          cntl.httpResponse().headers().set("retry-after", "5");
          Shops.write(cntl, "half a page");
          cntl.setFailed(new RpcException(ErrorCode.UNAVAILABLE, "<b>Later</b>"));
          if (cntl.httpRequest().queryParameter("later") != null) {
            cntl.httpResponse().setStatus(429);
          }
        };
    Http.Reply reply = http.get(server, PLAIN);
    assertThat(reply.summary()).isEqualTo("503 <b>Later</b>");
    assertThat(reply.headers().values(TYPE)).containsExactly("text/plain; charset=utf-8");
    assertThat(reply.header("retry-after")).isEqualTo("5");
    assertThat(http.get(server, PLAIN + "?later").status()).isEqualTo(429);
  }

  @OnBothVersions
  void keepsAnExceptionsTextFromTheClient(Http http) throws IOException {
    assertThat(http.get(server, MIRROR + "?name=crash", "x-request-id", "r17").summary())
        .startsWith("500")
        .contains("r17")
        .doesNotContain("secret");
  }

  @OnBothVersions
  void saysWhatIsNotFound(Http http) throws IOException {
    Http.Reply bare = http.get(server, "/Shop");
    assertThat(bare.summary())
        .startsWith("404 Missing method name for service=rest.Shop")
        .contains("rpc Watch (Item) returns (stream Item);");
    Http.Reply mapped = http.get(server, "/Shop/Mapped?x=1");
    assertThat(mapped.summary()).isEqualTo("404 Fail to find method on `/Shop/Mapped'");
    assertThat(mapped.header("x-bd-error-code")).isEqualTo("1002");
  }

  @OnBothVersions
  void takesABodyInPiecesUpToTheLimit(Http http) throws IOException {
    String json = "{'name':'" + "x".repeat((1 << 20) - 11) + "'}";
    assertThat(http.post(server, MIRROR, json).summary()).isEqualTo("200 " + json);
    assertThat(http.post(server, MIRROR, json + " ").summary())
        .startsWith("413")
        .contains("maxBodyBytes");
  }

  @OnBothVersions
  void authenticatesBeforeItSaysWhatExists(Http http) throws IOException {
    Server guarded =
        Shops.server(cntl -> {})
            .authenticator(caller -> caller.data().toStringUtf8().equals("open") ? "user" : null)
            .start();
    try {
      for (String path :
          List.of("/nowhere", "/Shop", "/v1/items", "/v1/items/%G1", MIRROR + "?ratio=x")) {
        Http.Reply stranger = http.get(guarded, path);
        assertThat(stranger.status()).as(path).isEqualTo(401);
        assertThat(stranger.header("allow")).isNull();
        assertThat(http.get(guarded, path, "Authorization", "open").status()).isIn(400, 404, 405);
      }
    } finally {
      Http.close(guarded);
    }
  }
}
