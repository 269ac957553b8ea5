package dev.oneport.server.pages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.testing.baidu.BaiduClient;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may see the pages, where, and who may use the admin actions. */
class PageAccessTest {
  private static final List<String> ADMIN =
      List.of("/flags/rpcz_slow_millis?setvalue=100", "/rpcz/disable", "/threads", "/hotspots/cpu");

  private static Server open;

  @BeforeAll
  static void start() {
    open = echo().pages(PageOptions.DEFAULT.withAdminActions(true)).start();
  }

  @AfterAll
  static void stop() {
    open.close();
  }

  private static Server.Builder echo() {
    return Fixtures.server().addService(Fixtures.echoService().build());
  }

  @Test
  void adminActionsAreOffByDefault() throws IOException {
    try (Server server = echo().start()) {
      Pages pages = new Pages(server.port());
      for (String path : ADMIN) {
        assertThat(pages.get(path).status()).as(path).isEqualTo(403);
        assertThat(pages.get(path).body()).contains("withAdminActions");
      }
      assertThat(pages.html("/flags")).doesNotContain("setvalue");
      assertThat(server.internalPort()).isEqualTo(-1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Sec-Fetch-Site, cross-site",
    "Sec-Fetch-Site, same-site",
    "Origin, http://elsewhere.example",
    "Origin, null",
    "Referer, http://127.0.0.1:1/page",
    "Host, rebound.example"
  })
  void anotherSiteIsAlwaysRefused(String header, String value) throws IOException {
    for (String path : ADMIN) {
      Pages.Answer answer =
          new Pages(open.port()).get(path, header, value, "User-Agent", Pages.BROWSER);
      assertThat(answer.status()).as(path).isEqualTo(403);
      assertThat(answer.body()).contains("another site");
    }
  }

  @Test
  void thePagesThemselvesAndCurlAreNot() throws IOException {
    Pages pages = new Pages(open.port());
    String own = "http://127.0.0.1:" + open.port();
    for (List<String> header :
        List.of(
            List.of("Sec-Fetch-Site", "same-origin"),
            List.of("Sec-Fetch-Site", "none"),
            List.of("Origin", own),
            List.of("Referer", own + "/flags"))) {
      Pages.Answer answer =
          pages.getOverHttp2("/threads", header.get(0), header.get(1), "User-Agent", Pages.BROWSER);
      assertThat(answer.status()).as("%s", header).isEqualTo(200);
    }
    assertThat(pages.text("/threads", "Host", "any.example")).contains("\"main\"");
  }

  @Test
  void anInternalPortTakesThePagesOffTheMainOne() throws IOException {
    PageOptions options = PageOptions.DEFAULT.withAdminActions(true);
    try (Server server = echo().internalPort(0).pages(options).start()) {
      Pages main = new Pages(server.port());
      for (Page page : Page.values()) {
        int expected = page == Page.HEALTH ? 200 : 403;
        assertThat(main.get("/" + page.path()).status()).as(page.path()).isEqualTo(expected);
        assertThat(main.getOverHttp2("//" + page.path() + "/x").status()).isEqualTo(expected);
      }
      assertThat(main.get("/").body()).contains("internalPort=" + server.internalPort());
      assertThat(main.text("/Fixture/Echo?message=hi")).isEqualTo("{\"message\":\"hi\"}");
      try (BaiduClient client = new BaiduClient(server.port())) {
        assertThat(client.call("oneport", "status", Fixtures.text("")).errorCode()).isEqualTo(1001);
      }
    }
  }

  @Test
  void theInternalPortAsksCredentialsOfAllButThePages() throws IOException {
    try (Server server = echo().internalPort(0).authenticator(credentials -> null).start();
        BaiduClient client = new BaiduClient(server.internalPort())) {
      Pages internal = new Pages(server.internalPort());
      assertThat(internal.text("/threads")).contains("thread_count: ");
      assertThat(internal.get("/threads", "Sec-Fetch-Site", "cross-site").status()).isEqualTo(403);
      assertThat(internal.get("/Fixture/Echo").status()).isEqualTo(401);
      assertThat(client.call(Fixtures.frame("Echo", 1, "hi")).errorCode()).isEqualTo(1004);
    }
  }

  @Test
  void theInternalPortMustBeAnother() {
    assertThatThrownBy(() -> echo().port(open.port()).internalPort(open.port()).start())
        .hasMessageContaining("must differ");
    assertThatThrownBy(() -> echo().internalPort(open.port()).start())
        .hasMessageContaining(open.port() + ": the port is in use");
  }

  @Test
  void aPrefixMovesThePagesAndFreesTheirPaths() throws IOException {
    PageOptions options =
        PageOptions.DEFAULT.withPrefix("/ops/pages/").without(Page.VARS).withVersion("1.2");
    try (Server server = mapped("/health => Echo, / => Echo").pages(options).start()) {
      Pages pages = new Pages(server.port());
      assertThat(pages.text("/health?message=mine")).contains("mine");
      assertThat(pages.text("/?message=mine")).contains("mine");
      assertThat(pages.text("/ops/pages/version")).isEqualTo("1.2");
      assertThat(pages.text("/ops/pages")).contains("/ops/pages/status").doesNotContain("/vars");
      assertThat(pages.get("/ops/pages/vars").status()).isEqualTo(404);
      assertThat(pages.html("/ops/pages/status"))
          .contains("href=\"../../ops/pages/flags\"")
          .doesNotContain("data-variable");
    }
    assertThatThrownBy(() -> PageOptions.DEFAULT.withPrefix("admin"))
        .hasMessageContaining("/admin");
  }

  @Test
  void aPageThatIsOffLeavesItsPathToTheUser() throws IOException {
    assertThatThrownBy(() -> mapped("/health => Echo").start()).hasMessageContaining("health");
    try (Server server = mapped("/health => Echo").pages(PageOptions.DEFAULT.withOnly()).start()) {
      Pages pages = new Pages(server.port());
      assertThat(pages.text("/health?message=mine")).contains("mine");
      for (String path : List.of("/", "/status", "/_oneport/pages.js")) {
        assertThat(pages.get(path).status()).as(path).isEqualTo(404);
      }
    }
  }

  private static Server.Builder mapped(String mappings) {
    return Fixtures.server().addService(Fixtures.echoService().build(), mappings);
  }
}
