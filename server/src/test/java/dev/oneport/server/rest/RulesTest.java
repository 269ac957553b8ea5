package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.google.rpc.Status;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.Serializer;
import dev.oneport.restful.HttpRule;
import dev.oneport.server.Server;
import dev.oneport.server.rest.proto.Item;
import dev.oneport.server.rest.proto.Ticket;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** HttpRule routes, beyond the shared cases. */
class RulesTest {
  private static final String TYPE = "Content-Type";
  private static final String BINARY = "application/x-protobuf";

  private static Server server;

  /** Protobuf's text form, in lower case. */
  private record Whisper(String contentType) implements Serializer {
    @Override
    public Message read(ByteString body, Message prototype) throws IOException {
      Message.Builder message = prototype.newBuilderForType();
      TextFormat.merge(body.toStringUtf8(), message);
      return message.buildPartial();
    }

    @Override
    public ByteString write(Message message) {
      return ByteString.copyFromUtf8(
          TextFormat.printer().printToString(message).strip().toLowerCase(Locale.ROOT));
    }
  }

  @BeforeAll
  static void start() {
    server =
        Shops.start(
            Shops.terse()
                .withRule("rest.Tickets.Mirror", HttpRule.post("/v1/tickets/{id}").withBody("*"))
                .withRule("rest.Shop.Plain", HttpRule.post("/v1/plain").withBody("*"))
                .withRule("rest.Shop.Mapped", HttpRule.put("/v1/units").withBody("unit_count"))
                .withRule("rest.Shop.Forget", HttpRule.delete("/mapped/{name}"))
                .withSerializer(new Whisper("text/x-whisper; charset=utf-8")));
  }

  @AfterAll
  static void stop() {
    Http.close(server);
  }

  @OnBothVersions
  void writesZeroValuesUnlessToldNotTo(Http http) throws IOException {
    assertThat(http.get(server, "/v1/items/x?_=1").summary()).isEqualTo("200 {'name':'x'}");
    Server strict = Shops.start(HttpOptions.DEFAULT.withStrictQuery());
    try {
      assertThat(http.get(strict, "/v1/items/x").summary())
          .startsWith("200 {'name':'x','unitCount':'0','ratio':0");
      assertThat(http.get(strict, "/v1/items/x?_=1").status()).isEqualTo(400);
    } finally {
      Http.close(strict);
    }
  }

  @OnBothVersions
  void thePathCanSupplyARequiredField(Http http) throws IOException {
    byte[] seat = Ticket.newBuilder().setSeat(3).buildPartial().toByteArray();
    String both = "200 {'id':'t','seat':3}";
    assertThat(http.post(server, "/v1/tickets/t", "{'seat':3}").summary()).isEqualTo(both);
    assertThat(
            http.send(
                    server,
                    "POST",
                    "/v1/tickets/t",
                    seat,
                    TYPE,
                    BINARY,
                    "Accept",
                    "application/json")
                .summary())
        .isEqualTo(both);
    assertThat(http.post(server, "/v1/tickets/t", "{}").summary())
        .isEqualTo("400 {'code':3,'message':'Required field seat is missing'}");
  }

  @OnBothVersions
  void readsBareJsonThatCurlLabelsAsAForm(Http http) throws IOException {
    assertThat(
            http.send(server, "PUT", "/v1/units", "5".getBytes(UTF_8), TYPE, Shops.FORM).summary())
        .isEqualTo("200 {'unitCount':'5'}");
    assertThat(
            http.post(server, "/v1/items", "{'name':'x'}", TYPE, "application/merge-patch+json")
                .summary())
        .isEqualTo("200 {'name':'x'}");
    assertThat(http.get(server, "/v1/items/x?extras=%7B%22k%22:1%7D").summary())
        .startsWith("200 {'name':'x','extras':{'k':1");
  }

  @OnBothVersions
  void followsAccept(Http http) throws IOException {
    Map<String, String> answers =
        Map.of(
            BINARY,
            BINARY,
            "application/json;q=0.5, " + BINARY,
            BINARY,
            BINARY + ";q=0.5, application/*",
            "application/json",
            BINARY + ";q=0",
            "application/json",
            "text/html, */*;q=0.8",
            "application/json",
            Shops.FORM,
            "application/json");
    for (Map.Entry<String, String> answer : answers.entrySet()) {
      assertThat(http.get(server, "/v1/items/x", "Accept", answer.getKey()).header(TYPE))
          .as(answer.getKey())
          .isEqualTo(answer.getValue());
    }
    Item part = Item.newBuilder().setName("p").build();
    assertThat(http.send(server, "POST", "/v1/parts", part.toByteArray(), TYPE, BINARY).body())
        .isEqualTo(part.toByteString());
    assertThat(http.get(server, "/v1/items/x/tags?tags=a", "Accept", BINARY).summary())
        .as("a list has no binary form")
        .isEqualTo("200 ['a']");
  }

  @OnBothVersions
  void usesAnAddedSerializerEverywhere(Http http) throws IOException {
    for (String path : List.of("/v1/items", "/Shop/Mirror")) {
      Http.Reply reply = http.post(server, path, "name: 'LOUD'", TYPE, "Text/X-Whisper");
      assertThat(reply.summary()).isEqualTo("200 name: 'loud'");
      assertThat(reply.header(TYPE)).isEqualTo("text/x-whisper; charset=utf-8");
      assertThat(http.post(server, path, "}", TYPE, "text/x-whisper").status()).isEqualTo(400);
    }
    assertThat(http.get(server, "/v1/items/business", "Accept", "text/x-whisper").summary())
        .isEqualTo("410 code: 40001\nmessage: 'sold out'");
  }

  @OnBothVersions
  void passesHttpBodyThroughUnparsed(Http http) throws IOException {
    byte[] png = {(byte) 0x89, 'P', 'N', 'G', 0};
    for (List<String> route : List.of(List.of("POST", "/v1/raw"), List.of("PUT", "/v1/blobs/b"))) {
      Http.Reply reply = http.send(server, route.get(0), route.get(1), png, TYPE, "image/png; v=1");
      assertThat(reply.body().toByteArray()).isEqualTo(png);
      assertThat(reply.header(TYPE)).isEqualTo("image/png; v=1");
    }
    assertThat(http.post(server, "/v1/raw", "x").header(TYPE))
        .isEqualTo("application/octet-stream");
  }

  @OnBothVersions
  void anEmptyResponseIsAnObjectUnlessTheHandlerWritesABody(Http http) throws IOException {
    assertThat(http.send(server, "DELETE", "/mapped/x", null).summary()).isEqualTo("200 {}");
    assertThat(http.post(server, "/v1/plain", "any bytes").summary()).isEqualTo("200 plain");
  }

  @OnBothVersions
  void theHandlerSetsTheStatusOfASuccess(Http http) throws IOException {
    assertThat(http.get(server, "/v1/items/status?unit_count=201").summary()).startsWith("201 {");
    assertThat(http.get(server, "/v1/items/status?unit_count=304").summary()).isEqualTo("304 ");
    assertThat(http.send(server, "HEAD", "/v1/items/x", null).header("content-length"))
        .isEqualTo("12");
  }

  @OnBothVersions
  void failsWithAStatusMessage(Http http) throws IOException {
    Http.Reply missing = http.get(server, "/v1/items/x?fail_with=5");
    assertThat(missing.summary()).isEqualTo("404 {'code':5,'message':'As\\nasked'}");
    assertThat(missing.header(TYPE)).isEqualTo("application/json");
    assertThat(http.get(server, "/v1/items/business").header("x-bd-error-code")).isEqualTo("40001");
    assertThat(http.get(server, "/v1/items/detailed").summary())
        .isEqualTo(
            "503 {'code':14,'message':'Later','details':["
                + "{'@type':'type.googleapis.com/rest.Item','name':'detailed'},"
                + "{'@type':'type.googleapis.com/google.rpc.RetryInfo'},"
                + "{'@type':'type.googleapis.com/google.rpc.ErrorInfo','reason':'BUSY'},"
                + "{'@type':'type.googleapis.com/google.rpc.RetryInfo','value':''}]}");
    Status binary =
        Status.parseFrom(http.get(server, "/v1/items/detailed", "Accept", BINARY).body());
    assertThat(binary.getCode()).isEqualTo(14);
    assertThat(binary.getDetails(0).unpack(Item.class).getName()).isEqualTo("detailed");
  }

  @OnBothVersions
  void theCallerCanSetADeadline(Http http) throws IOException {
    assertThat(http.get(server, "/v1/items/wait", "Grpc-Timeout", "20m").summary())
        .startsWith("504 {'code':4");
    assertThat(http.get(server, "/v1/items/x", "Grpc-Timeout", "1H").status()).isEqualTo(200);
    assertThat(http.get(server, "/v1/items/x", "Grpc-Timeout", "soon").summary())
        .startsWith("400 {'code':3,'message':'The grpc-timeout soon");
  }

  @OnBothVersions
  void namesTheAllowedMethods(Http http) throws IOException {
    Http.Reply reply = http.post(server, "/v1/items/x", "{}");
    assertThat(reply.status()).isEqualTo(405);
    assertThat(reply.header("Allow")).isEqualTo("DELETE, GET, HEAD");
  }

  @Test
  void conflictsFailAtStartUpAndNameBothSides() {
    assertRefused(
        HttpRule.get("/v1/items/{ratio}"),
        "rest.Shop.Mirror",
        "/v1/items/{name}",
        "rest.Shop.Forget");
    assertRefused(
        HttpRule.post("/Shop/Mirror"), "default URL of rest.Shop.Mirror", "rest.Shop.Forget");
    assertRefused(
        HttpRule.get("/mapped"), "mapping /mapped of rest.Shop.Mapped", "rest.Shop.Forget");
    assertRefused(HttpRule.get("/status/{name}"), "built-in page /status", "rest.Shop.Forget");
    assertRefused(HttpRule.get("/v1/{name=/x/y/**}"), "{name=x/y/**}");
    assertRefused(
        Shops.terse().withRule("Shop.Nope", HttpRule.get("/x")), "Shop.Nope", "rest.Shop.Mirror");
    assertRefused(Shops.terse().withSerializer(new Whisper("application/json")), "cannot replace");
    assertRefused(
        Shops.terse().withSerializer(new Whisper("a/b")).withSerializer(new Whisper("A/B; c=d")),
        "both take a/b");
  }

  private static void assertRefused(HttpRule rule, String... words) {
    assertRefused(HttpOptions.DEFAULT.withRule("rest.Shop.Forget", rule), words);
  }

  private static void assertRefused(HttpOptions options, String... words) {
    assertThatThrownBy(() -> Shops.start(options).close())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(words);
  }
}
