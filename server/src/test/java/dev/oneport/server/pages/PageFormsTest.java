package dev.oneport.server.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Struct;
import com.google.protobuf.UnknownFieldSet;
import dev.oneport.bvar.Flag;
import dev.oneport.bvar.Status;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each page's text, HTML and JSON. */
class PageFormsTest {
  private static final String MARKUP = "<script>alert(\"x\")</script>";
  private static final Flag<String> NOTE = Flag.ofText("pages_note", "", MARKUP, any -> true);

  private static Server server;
  private static Pages pages;
  private static BaiduClient caller;

  @BeforeAll
  static void start() throws IOException {
    RpcService service =
        Fixtures.echoService()
            .unary(
                "Other",
                Text.class,
                (cntl, request) -> {
                  throw new RpcException(ErrorCode.NOT_FOUND, "no");
                })
            .build();
    server =
        Fixtures.server()
            .addService(service, "/v1/plain/* => Plain, *.data => Plain")
            .pages(PageOptions.DEFAULT.withAdminActions(true))
            .start();
    pages = new Pages(server.port());
    caller = new BaiduClient(server.port());
    for (String method : List.of("Echo", "Echo", "Other")) {
      caller.call(Fixtures.frame(method, 1, "hi"));
    }
  }

  @AfterAll
  static void stop() throws IOException {
    caller.close();
    server.close();
  }

  @Test
  void statusIsBrpcsText() throws IOException {
    assertThat(pages.text("/status"))
        .containsPattern(
            """
            ^version: fixture.Fixture
            non_service_error: \\d+
            connection_count: \\d+
            max_concurrency: unlimited
            concurrency: 0
            """)
        .containsPattern(
            """
            \\[fixture.Fixture]
            Echo \\(Text\\) returns \\(Text\\)
            count: 2
            qps: \\S+
            error: 0
            eps: 0
            latency: \\d+
            (latency_(50|90|99|999|9999): \\d+
            ){5}max_latency: \\d+
            concurrency: 0
            """)
        .contains("Other (Text) returns (Text)\ncount: 0\nqps: 0\nerror: 1\n")
        .contains("Plain (Nothing) returns (Nothing) @/v1/plain/* @/*.data\n")
        .contains("Chat (stream Text) returns (stream Text)\n");
  }

  @Test
  void jsonAndHtmlHoldTheSameFigures() throws IOException {
    Struct echo = pages.rows("/status", "methods").get(0);
    assertThat(Pages.string(echo, "method")).isEqualTo("Echo");
    assertThat(Pages.number(echo, "count")).isEqualTo(2);
    assertThat(pages.html("/status/fixture.Fixture.Echo"))
        .contains("<dd data-fact=\"count\">2</dd>")
        .contains("data-body=\"{&quot;message&quot;:&quot;hello&quot;}\"");
    assertThat(pages.rows("/status?search=V1/PLAIN", "methods")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "/status, curl/8.1, text/plain",
    "/status, Mozilla/5.0, text/html",
    "/status?console=1, Mozilla/5.0, text/plain",
    "/status?console=0, curl/8.1, text/html",
    "//status/?format=json, Mozilla/5.0, application/json",
    "/, Mozilla/5.0, text/html",
    "/version, Mozilla/5.0, text/plain",
    "/health, Mozilla/5.0, text/plain",
    "/metrics, Prometheus/2.42, text/plain; version=0.0.4"
  })
  void theClientChoosesTheForm(String path, String agent, String type) throws IOException {
    assertThat(pages.getOverHttp2(path, "User-Agent", agent).headers().get("content-type"))
        .startsWith(type);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "index",
        "status",
        "connections",
        "vars",
        "rpcz",
        "flags",
        "hotspots",
        "threads",
        "protobufs",
        "list",
        "version",
        "openapi.json"
      })
  void everyPageIsJsonOnRequest(String page) throws IOException {
    assertThat(pages.json("/" + page).getFieldsMap()).isNotEmpty();
  }

  @Test
  void connectionsHaveBrpcsColumnsAndTheirTraffic() throws IOException {
    pages.getOverHttp2("/health");
    String text = pages.text("/connections").replace(" ", "");
    assertThat(text)
        .contains(
            "CreatedTime|RemoteSide|SSL|Protocol|fd|InBytes/s|In/s|InBytes/m|In/m|OutBytes/s|Out/s"
                + "|OutBytes/m|Out/m|Rtt/Var(ms)|SocketId")
        .contains("|No|baidu_std|", "|No|http|", "|No|h2c|", "\nchannel_connection_count:");
    Struct row = pages.rows("/connections?search=baidu", "accepted").get(0);
    assertThat(Pages.string(row, "remote"))
        .isEqualTo("127.0.0.1:" + caller.socket().getLocalPort());
    assertThat(Pages.number(row, "calls_in")).isEqualTo(3);
    assertThat(Pages.number(row, "bytes_in"))
        .isEqualTo(3 * Fixtures.frame("Echo", 1, "hi").toBytes().length + 1);
    assertThat(Pages.number(row, "rtt") > 0).isEqualTo(server.transport().equals("epoll"));
  }

  @Test
  void varsFilterAndChart() throws IOException {
    String name = "rpc_server_" + server.port() + "_fixture_fixture_echo_count";
    assertThat(pages.text("/vars/*" + server.port() + "*ech$_count;pid"))
        .isEqualTo("pid : " + ProcessHandle.current().pid() + "\r\n" + name + " : 2\r\n");
    assertThat(pages.rows("/vars/" + name + "?series", "data")).hasSize(174);
    assertThat(pages.json("/vars?histories=pid,absent," + name).getFieldsMap())
        .containsOnlyKeys("pid", name);
    assertThat(pages.rows("/vars?search=" + server.port() + "+Echo_count", "variables")).hasSize(1);
    assertThat(pages.get("/vars/absent").status()).isEqualTo(404);
    assertThat(pages.get("/vars/process_cmdline?series").headers().get("x-bd-error-code"))
        .isEqualTo("61");
  }

  @Test
  void flagsAreListedCheckedAndChanged() throws IOException {
    String threshold = "/flags/http_body_compress_threshold";
    assertThat(pages.text("/flags")).contains("enable_rpcz (R)", "http_verbose (R)");
    assertThat(pages.text("/flags/absent")).isEmpty();
    assertThat(pages.get("/flags/absent?setvalue=1").status()).isEqualTo(404);
    assertThat(pages.get(threshold + "?setvalue=lots").status()).isEqualTo(403);
    assertThat(pages.get("/version", "Accept-Encoding", "gzip").headers().get("content-encoding"))
        .isNull();
    try {
      assertThat(pages.text(threshold + "?setvalue=1"))
          .isEqualTo("Set `http_body_compress_threshold' to 1");
      assertThat(pages.text(threshold)).contains(" | 1 (default:512) | ");
      assertThat(pages.get("/version", "Accept-Encoding", "gzip").headers().get("content-encoding"))
          .isEqualTo("gzip");
    } finally {
      pages.text(threshold + "?setvalue=512");
    }
  }

  @Test
  void metricsHaveLabelsAndBrpcsNames() throws IOException {
    String labels = "{service=\"fixture.Fixture\",method=";
    String[] labelled = {
      "rpc_server_method_latency_seconds_bucket" + labels + "\"Echo\",le=\"+Inf\"} 2",
      "rpc_server_method_errors_total" + labels + "\"Other\"} 1"
    };
    String flat = "rpc_server_" + server.port() + "_fixture_fixture_echo_count 2";
    assertThat(pages.text("/metrics").lines()).contains(labelled).doesNotContain(flat);
    assertThat(pages.text("/brpc_metrics").lines()).contains(labelled).contains(flat);
  }

  @Test
  void protobufsAndListDescribeTheServices() throws IOException {
    assertThat(pages.text("/protobufs"))
        .isEqualTo("fixture.Fixture\nfixture.Nothing\nfixture.Text\n");
    assertThat(pages.text("/protobufs/fixture.Text"))
        .isEqualTo("message Text {\n  string message = 1;\n  .fixture.Text child = 2;\n}\n");
    assertThat(pages.text("/protobufs/fixture.Fixture"))
        .contains("  rpc Expand(.fixture.Text) returns (stream .fixture.Text);\n");
    assertThat(Pages.string(pages.rows("/list", "service").get(0), "name")).isEqualTo("Fixture");
    ByteString binary = pages.get("/list", "Content-Type", "application/proto").bytes();
    ByteString first =
        UnknownFieldSet.parseFrom(binary).getField(1).getLengthDelimitedList().get(0);
    assertThat(ServiceDescriptorProto.parseFrom(first))
        .isEqualTo(FixtureProto.getDescriptor().getServices().get(0).toProto());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/vars/pages_text",
        "/flags/pages_note",
        "/vars/X",
        "/status/X",
        "/status?search=X",
        "/protobufs/X",
        "/rpcz?min_latency=X",
        "/rpcz?trace=X",
        "/hotspots/X",
        "/flags/pages_note?setvalue=X",
        "/flags/enable_rpcz?setvalue=X"
      })
  void textFromOutsideStaysText(String path) throws IOException {
    NOTE.set(MARKUP);
    try (Status<String> text = new Status<>(MARKUP)) {
      text.expose("pages_text");
      Pages.Answer answer =
          pages.get(
              path.replace("X", URLEncoder.encode(MARKUP, UTF_8)), "User-Agent", Pages.BROWSER);
      assertThat(answer.body()).contains("&lt;script&gt;alert(&quot;x").doesNotContain("<script>a");
      assertThat(answer.headers().get("content-security-policy"))
          .startsWith("default-src 'none'; script-src 'self';");
    }
  }

  @Test
  void assetsComeFromTheJarAndNothingElseDoes() throws IOException {
    Pages.Answer script = pages.get("/_oneport/uplot.js");
    assertThat(script.body()).contains("uPlot");
    String tag = script.headers().get("etag");
    assertThat(pages.get("/_oneport/uplot.js", "If-None-Match", tag).status()).isEqualTo(304);
    assertThat(pages.get("/_oneport/internal%2FSite.class").status()).isEqualTo(404);
    assertThat(pages.get("/swagger").body()).contains("needs org.webjars:swagger-ui");
  }

  @ParameterizedTest
  @CsvSource({
    "/status?format=xml, format must be",
    "/hotspots/cpu?seconds=61, seconds must be a whole number from 1 to 60",
    "/rpcz?max_scan=0, max_scan must be",
    "/rpcz?time=noon, time must be",
    "/rpcz?trace=xyz, trace must be"
  })
  void aBadParameterIsNamed(String path, String complaint) throws IOException {
    Pages.Answer answer = pages.get(path);
    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.body()).contains(complaint);
  }
}
