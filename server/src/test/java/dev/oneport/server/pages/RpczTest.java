package dev.oneport.server.pages;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Struct;
import dev.oneport.bvar.Flag;
import dev.oneport.client.Channel;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.fixture.proto.Nothing;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RpczTest {
  private Server server;
  private Pages pages;
  private BaiduClient client;

  @BeforeEach
  void start() throws IOException {
    RpcService service =
        Fixtures.echoService()
            .unary(
                "Other",
                Text.class,
                (cntl, request) -> {
                  for (int i = 0; i < 100; i++) {
                    cntl.annotate("<i>step</i>\n" + i);
                  }
                  throw RpcException.ofBrpcCode(4242, request.getMessage());
                })
            .unaryAsync(
                "Plain",
                Nothing.class,
                (cntl, request) ->
                    new CompletableFuture<Nothing>()
                        .completeOnTimeout(request, 20, TimeUnit.MILLISECONDS))
            .build();
    server =
        Fixtures.server()
            .addService(service)
            .pages(PageOptions.DEFAULT.withAdminActions(true))
            .start();
    pages = new Pages(server.port());
    client = new BaiduClient(server.port());
    set("rpcz_slow_millis", "600000");
  }

  @AfterEach
  void stop() throws IOException {
    for (Flag<?> flag : Flag.list("*rpcz*")) {
      flag.setFromText(flag.defaultValue().toString());
    }
    client.close();
    server.close();
  }

  private static void set(String flag, String value) {
    Flag.find(flag).orElseThrow().setFromText(value);
  }

  @Test
  void tracesOnlyWhileItIsOn() throws IOException {
    client.call(Fixtures.frame("Echo", 1, "before"));
    assertThat(pages.text("/rpcz")).startsWith("rpcz is not enabled").hasLineCount(1);
    assertThat(pages.text("/rpcz/enable")).isEqualTo("rpcz is enabled");
    client.call(
        Fixtures.frame("Echo", 2, "hi").with(meta -> meta.getRequestBuilder().setLogId(77)));
    assertThat(pages.text("/rpcz"))
        .matches(
            "\\d{4}/\\d\\d/\\d\\d-[\\d:]{8}\\.\\d{6} +\\d+ S trace=\\p{XDigit}+ span=\\p{XDigit}+"
                + " log_id=77 fixture.Fixture.Echo\\(4\\)=4 \\[OK]\n");
    pages.text("/rpcz/disable");
    client.call(Fixtures.frame("Echo", 3, "after"));
    assertThat(pages.rows("/rpcz", "calls")).hasSize(1);
  }

  @Test
  void aFloodPushesOutNoSlowOrFailedCall() throws IOException {
    set("enable_rpcz", "true");
    set("rpcz_samples_per_second", "1000000");
    client.call(Fixtures.frame("Other", 1, "broken"));
    set("rpcz_slow_millis", "10");
    client.call("Fixture", "Plain", Nothing.getDefaultInstance());
    set("rpcz_slow_millis", "600000");
    for (int round = 0; round < 11; round++) {
      client.send(
          Collections.nCopies(100, Fixtures.frame("Echo", 1, "")).toArray(BaiduFrame[]::new));
      for (int i = 0; i < 100; i++) {
        client.read();
      }
    }
    assertThat(pages.text("/rpcz/stats")).contains("sampled: 1000\nslow: 1\nfailed: 1\n");
    assertThat(pages.text("/rpcz")).hasLineCount(100);
    assertThat(pages.text("/rpcz?show=slow")).hasLineCount(1).contains("Fixture.Plain");
    assertThat(pages.text("/rpcz?error_code=4242")).hasLineCount(1).contains("[E4242 broken]");
  }

  @Test
  void ordinaryCallsAreOnlySampled() throws IOException {
    set("enable_rpcz", "true");
    set("rpcz_samples_per_second", "0");
    client.call(Fixtures.frame("Echo", 1, ""));
    pages.get("/nowhere?token=secret");
    String trace = Pages.string(pages.rows("/rpcz", "calls").get(0), "trace");
    assertThat(pages.text("/rpcz")).hasLineCount(1).contains("[E1002 ");
    assertThat(pages.text("/rpcz?trace=" + trace))
        .contains("GET /nowhere")
        .doesNotContain("secret");
  }

  @Test
  void filtersChooseCalls() throws IOException {
    set("enable_rpcz", "true");
    client.call(Fixtures.frame("Echo", 1, "").with(meta -> meta.getRequestBuilder().setLogId(255)));
    pages.text("/Fixture/Echo?message=longer", "X-Request-Id", "order-7");
    assertThat(pages.text("/rpcz?log_id=255")).hasLineCount(1);
    assertThat(pages.text("/rpcz?min_response_size=5")).hasLineCount(1).contains("=20 [OK]");
    assertThat(pages.text("/rpcz?search=order-7")).hasLineCount(1).contains("=20 [OK]");
    assertThat(pages.text("/rpcz?max_scan=1")).hasLineCount(1).contains("=20 [OK]");
    assertThat(pages.text("/rpcz?time=2999/01/01-00:00:00")).hasLineCount(2);
    for (String none :
        List.of("min_latency=999999999", "min_request_size=1", "time=2001/01/01-00:00:00")) {
      assertThat(pages.text("/rpcz?" + none)).as(none).isEmpty();
    }
    pages.text("/rpcz/hex_log_id");
    assertThat(pages.text("/rpcz?log_id=ff")).contains("log_id=ff ");
  }

  @Test
  void aHandlersOwnCallsAndTheirConnectionAreShown() throws IOException {
    set("enable_rpcz", "true");
    MethodDescriptor echo =
        FixtureProto.getDescriptor().getServices().get(0).findMethodByName("Echo");
    try (Channel onward = Channel.builder().target("127.0.0.1:" + server.port()).build();
        Server front =
            Fixtures.server()
                .addService(
                    Fixtures.service()
                        .unary(
                            "Other",
                            Text.class,
                            (cntl, request) ->
                                onward.callBlockingMethod(
                                    echo, onward.newController(), request, request))
                        .build())
                .start()) {
      Pages ofFront = new Pages(front.port());
      ofFront.text("/Fixture/Other", "X-Request-Id", "00000000000abc12");
      assertThat(ofFront.text("/rpcz")).contains(" S trace=abc12 ", " C trace=abc12 ");
      assertThat(pages.text("/rpcz")).contains(" S trace=abc12 ");
      assertThat(ofFront.text("/rpcz?trace=abc12"))
          .containsSubsequence(
              "Calling fixture.Fixture.Echo at 127.0.0.1:" + server.port(),
              "fixture.Fixture.Echo answered",
              "Responded",
              "Requesting fixture.Fixture.Echo");
      Struct connection = ofFront.rows("/connections?search=:" + server.port(), "outgoing").get(0);
      assertThat(Pages.string(connection, "protocol")).isEqualTo("baidu_std");
      assertThat(Pages.number(connection, "calls_out")).isEqualTo(1);
    }
  }

  @Test
  void theTimelineHasTheAnnotationsAsTextAndIsBounded() throws IOException {
    set("enable_rpcz", "true");
    client.call(Fixtures.frame("Other", 1, "<b>\033[2J"));
    String path = "/rpcz?trace=" + Pages.string(pages.rows("/rpcz", "calls").get(0), "trace");
    assertThat(pages.text(path))
        .containsSubsequence(
            "Received fixture.Fixture.Other request(",
            "Entering the handler",
            "<i>step</i>",
            "more events did not fit",
            "Responded(0) [E4242 <b>")
        .doesNotContain("\033");
    assertThat(pages.rows(path, "events")).hasSizeLessThan(70);
    assertThat(pages.html(path) + pages.html("/rpcz"))
        .contains("&lt;i&gt;step", "&lt;b&gt;")
        .doesNotContain("<i>");
  }
}
