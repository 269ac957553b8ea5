package dev.oneport.server.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.http.Envelope;
import dev.oneport.http.HeaderMatcher;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.HttpReply;
import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.restful.HttpRule;
import dev.oneport.server.Server;
import dev.oneport.server.rest.proto.Item;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The header matcher, the response and error handlers, and the envelope. */
class HooksTest {
  private static final AttributeKey<String> TENANT = new AttributeKey<>("tenant");

  private static Server hooked;
  private static Server enveloped;

  @BeforeAll
  static void start() {
    hooked =
        Shops.server(cntl -> Shops.write(cntl, cntl.attribute(TENANT)))
            .http(
                Shops.terse()
                    .withHeaderMatcher(HooksTest::match)
                    .withResponseHandler(HooksTest::respond)
                    .withErrorHandler(HooksTest::word))
            .start();
    enveloped =
        Shops.start(
            HttpOptions.DEFAULT
                .withEnvelope(Envelope.STANDARD)
                .withRule("rest.Tickets.Mirror", HttpRule.get("/t/{id}")));
  }

  @AfterAll
  static void stop() {
    Http.close(hooked);
    Http.close(enveloped);
  }

  private static void match(Metadata headers, Controller cntl) throws Exception {
    String tenant = String.valueOf(headers.get("x-tenant"));
    if (tenant.equals("banned")) {
      throw new RpcException(ErrorCode.PERMISSION_DENIED, "Not you");
    }
    cntl.setAttribute(TENANT, tenant);
    HeaderMatcher.byName(name -> name.startsWith("x-md-") ? name.substring(5) : null)
        .match(headers, cntl);
  }

  private static void respond(Controller cntl, Message response) {
    cntl.httpResponse().headers().add("set-cookie", "seen=1");
    if (response instanceof Item item && item.getName().equals("rewrite")) {
      cntl.httpResponse().setContentType("text/x-own");
      Shops.write(cntl, "rewritten");
    } else if (response instanceof Item item && item.getName().equals("veto")) {
      cntl.setFailed(new RpcException(ErrorCode.ABORTED, "Vetoed"));
    }
  }

  private static HttpReply word(ServerHttpRequest request, RpcException error) {
    return switch (String.valueOf(request.headers().get("x-errors"))) {
      case "own" ->
          HttpReply.of(200).withBody("text/x-own", request.path() + " " + error.httpStatus());
      case "broken" -> throw new IllegalStateException("a bug in the error handler");
      case "asserting" -> throw new AssertionError("a bug in the error handler");
      default -> null;
    };
  }

  @OnBothVersions
  void theHeaderMatcherMakesMetadataAndAttributes(Http http) throws IOException {
    assertThat(http.get(hooked, "/Shop/Plain", "x-tenant", "acme").text()).isEqualTo("acme");
    assertThat(http.get(hooked, "/v1/items/metadata?tags=user", "X-MD-User", "ana").summary())
        .isEqualTo("200 {'tags':['ana']}");
    assertThat(http.get(hooked, "/v1/items/metadata?tags=user", "user", "forged").summary())
        .isEqualTo("200 {'tags':['null']}");
    for (String path : List.of("/v1/items/x", "/v1/watch/1")) {
      assertThat(http.get(hooked, path, "x-tenant", "banned").summary())
          .isEqualTo("403 {'code':7,'message':'Not you'}");
    }
    assertThat(http.get(hooked, "/health", "x-tenant", "banned").summary()).isEqualTo("200 OK");
  }

  @OnBothVersions
  void theResponseHandlerAddsHeadersOrWritesTheOnlyBody(Http http) throws IOException {
    assertThat(http.get(hooked, "/v1/items/x").header("set-cookie")).isEqualTo("seen=1");
    Http.Reply rewritten = http.get(hooked, "/v1/items/rewrite");
    assertThat(rewritten.summary()).isEqualTo("200 rewritten");
    assertThat(rewritten.header("content-type")).isEqualTo("text/x-own");
    assertThat(http.get(hooked, "/v1/items/veto").summary())
        .isEqualTo("409 {'code':10,'message':'Vetoed'}");
  }

  @OnBothVersions
  void theErrorHandlerWordsEveryKindOfFailure(Http http) throws IOException {
    Map<String, String> answers =
        Map.of(
            "/nowhere", "200 /nowhere 404",
            "/v1/items", "200 /v1/items 405",
            "/v1/items/x?ratio=x", "200 /v1/items/x 400",
            "/Shop/Mirror?name=business", "200 /Shop/Mirror 410");
    for (Map.Entry<String, String> answer : answers.entrySet()) {
      assertThat(http.get(hooked, answer.getKey(), "x-errors", "own").summary())
          .isEqualTo(answer.getValue());
    }
    for (String bug : List.of("broken", "asserting")) {
      assertThat(http.get(hooked, "/v1/items/business", "x-errors", bug).summary())
          .isEqualTo("410 Sold out");
    }
  }

  @OnBothVersions
  void anEnvelopeWhoseCodesThrowSendsTheUsualOne(Http http) throws IOException {
    Envelope faulty = Envelope.STANDARD.withErrorCodes(error -> Integer.parseInt(error.text()));
    Server server = Shops.start(HttpOptions.DEFAULT.withEnvelope(faulty));
    try {
      for (String path : List.of("/v1/items/x", "/v1/watch/1")) {
        assertThat(http.get(server, path + "?fail_with=5").text())
            .contains("{\"code\":5,\"data\":null");
      }
    } finally {
      Http.close(server);
    }
  }

  @OnBothVersions
  void theEnvelopeWrapsResultsAndKeepsZeroValues(Http http) throws IOException {
    assertThat(http.get(enveloped, "/t/a?seat=0").summary())
        .isEqualTo("200 {'code':200,'data':{'id':'a','seat':0},'error':''}");
    assertThat(http.get(enveloped, "/v1/items/x/tags").summary())
        .isEqualTo("200 {'code':200,'data':[],'error':''}");
    assertThat(http.get(enveloped, "/mapped").summary())
        .startsWith("200 {'code':200,'data':{'name':'','unit_count':0,");
    assertThat(http.get(enveloped, "/v1/watch/1?fail_with=5").text().lines())
        .satisfiesExactly(
            first -> assertThat(first).startsWith("{\"code\":200,\"data\":{\"name\":\"1\""),
            last -> assertThat(last).startsWith("{\"code\":5,\"data\":null"));
  }

  @OnBothVersions
  void theEnvelopeWrapsFailuresOfRoutingBindingAndHandlers(Http http) throws IOException {
    assertThat(http.get(enveloped, "/nowhere").summary())
        .isEqualTo("404 {'code':12,'data':null,'error':'Fail to find method on `/nowhere''}");
    assertThat(http.get(enveloped, "/v1/items").summary()).startsWith("405 {'code':12,'data':null");
    assertThat(http.get(enveloped, "/t/a").summary())
        .isEqualTo("400 {'code':3,'data':null,'error':'Required field seat is missing'}");
    assertThat(http.get(enveloped, "/mapped?name=business").summary())
        .isEqualTo("410 {'code':40001,'data':null,'error':'Sold out'}");
  }

  @OnBothVersions
  void theEnvelopeLeavesOtherRepliesAlone(Http http) throws IOException {
    assertThat(http.get(enveloped, "/Shop/Mirror?name=x").summary()).isEqualTo("200 {'name':'x'}");
    assertThat(http.get(enveloped, "/Shop/Nope").summary()).startsWith("404 Fail to find");
    assertThat(http.post(enveloped, "/v1/raw", "raw").text()).isEqualTo("raw");
    assertThat(http.get(enveloped, "/v1/items/status?unit_count=204").text()).isEmpty();
    assertThat(http.get(enveloped, "/health").text()).isEqualTo("OK");
    assertThat(http.get(enveloped, "/v1/items/x", "Accept", "application/proto").body())
        .isEqualTo(Item.newBuilder().setName("x").build().toByteString());
  }

  @Test
  void theEnvelopeLeavesBaiduStdAlone() throws IOException {
    ByteString item = Item.newBuilder().setName("x").build().toByteString();
    try (BaiduClient client = new BaiduClient(enveloped.port())) {
      assertThat(client.call(BaiduFrame.request("rest.Shop", "Mirror", 1, item)).payload())
          .isEqualTo(item);
    }
  }

  @OnBothVersions
  void theEnvelopeCanBeReshaped(Http http) throws IOException {
    Envelope shape =
        Envelope.STANDARD
            .withKeys("ret", "result", "msg")
            .withSuccessCode(0)
            .withErrorCodes(RpcException::httpStatus)
            .withAlwaysOk()
            .withDefaultUrls();
    Server server = Shops.start(HttpOptions.DEFAULT.withEnvelope(shape));
    try {
      assertThat(http.get(server, "/Tickets/Mirror?id=a&seat=1").summary())
          .isEqualTo("200 {'ret':0,'result':{'id':'a','seat':1},'msg':''}");
      assertThat(http.get(server, "/v1/items/business").summary())
          .isEqualTo("200 {'ret':410,'result':null,'msg':'Sold out'}");
      assertThat(http.get(server, "/Shop/Plain").text()).isEqualTo("plain");
    } finally {
      Http.close(server);
    }
  }
}
