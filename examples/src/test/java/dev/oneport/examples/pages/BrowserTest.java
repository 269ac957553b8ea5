package dev.oneport.examples.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Flag;
import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Uses the demo's pages as a person would. Any complaint on the console fails the test. */
@Tag("system")
class BrowserTest {
  private static Server demo;
  private static Browser browser;
  private static String root;

  @BeforeAll
  static void start() {
    demo = DemoServer.start("--port", "0");
    root = "http://127.0.0.1:" + demo.port();
    browser = new Browser();
  }

  @AfterAll
  static void stop() {
    demo.close();
    browser.close();
  }

  @BeforeEach
  void widen() {
    browser.resize(1300);
  }

  @AfterEach
  void theConsoleIsQuiet() {
    browser.driver.get("about:blank");
    Flag.list("*rpcz*").forEach(flag -> flag.setFromText(flag.defaultValue().toString()));
    assertThat(browser.complaints()).isEmpty();
  }

  private static void open(String path) {
    browser.driver.get(root + path);
  }

  private static void call(String method, String json) throws Exception {
    Commands.run("curl -s -d '" + json + "' " + root + "/EchoService/" + method);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/index?as_more",
        "/status/example.SampleService.Mirror",
        "/connections",
        "/vars",
        "/vars/process_uptime",
        "/rpcz",
        "/flags",
        "/hotspots",
        "/threads",
        "/protobufs",
        "/protobufs/example.Sample"
      })
  void fitsAPhoneAndLoadsNothingFromElsewhere(String path) {
    browser.resize(375);
    open(path);
    assertThat(browser.find("h1").getText()).doesNotStartWith("Error");
    assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
    assertThat(
            (List<?>) browser.evaluate("performance.getEntriesByType('resource').map(e => e.name)"))
        .isNotEmpty()
        .allMatch(url -> url.toString().startsWith(root));
  }

  @Test
  void statusIsLiveAndKeepsItsOrderAndChartsMeanwhile() throws Exception {
    open("/status");
    browser.find(".chart canvas");
    browser.find("[data-key='example.EchoService.Fail'] [data-detail]").sendKeys(Keys.ENTER);
    WebElement chart = browser.find(".detail canvas");
    browser.find("[data-column=error] button").sendKeys(Keys.ENTER);
    call("Fail", "{\"code\":5}");
    browser.awaitText("#methods tbody tr:first-child a", "example.EchoService.Fail"::equals);
    browser.awaitText(".detail .legend", legend -> legend.matches(".*failed 0\\.\\d+/s.*"));
    assertThat(chart.isDisplayed()).isTrue();
    assertThat(browser.evaluate("document.activeElement.textContent")).isEqualTo("Errors");
    browser.find("[data-range=Hour]").click();
    browser.find("[data-range=Hour][aria-pressed=true]");
  }

  @Test
  void theFormCallsAMethodAndItsCurlLineDoesTheSame() throws Exception {
    open("/status");
    browser.find("[data-key='example.SampleService.Mirror'] a").click();
    browser.find("#send").click();
    browser.awaitText("#answer", answer -> answer.contains("\"text\": \"hello\""));
    browser.find("#body").clear();
    browser.find("#body").sendKeys("{\"text\": \"it's <b>\", \"big\": 9007199254740993}");
    browser.find("#send").click();
    browser.awaitText("#answer", answer -> answer.contains("<b>\",\n  \"big\": 9007199254740993"));
    assertThat(Commands.run(browser.find("#curl").getText() + " -s"))
        .isEqualTo("{\"text\":\"it's <b>\",\"big\":9007199254740993}");
    browser.find("#route").sendKeys("GET /v1/t");
    browser.find("#send").click();
    browser.awaitText("#answer", answer -> answer.contains("\"text\": \"1\""));
  }

  @Test
  void varsAreSearchedAsOneTypesAndCharted() throws Exception {
    open("/vars");
    browser.find("body").sendKeys("/");
    browser.driver.switchTo().activeElement().sendKeys("sleep*percentiles");
    browser.awaitText(
        "#variables td.code", names -> names.matches("\\w+_sleep_latency_percentiles"));
    browser.find("[data-detail]").click();
    browser.awaitText(".legend", legend -> legend.matches("80% .*99\\.9% .*"));
  }

  @Test
  void flagsAreChangedAndCallsTraced() throws Exception {
    open("/flags");
    WebElement slow = browser.find("[aria-label=rpcz_slow_millis]");
    slow.clear();
    slow.sendKeys("7", Keys.ENTER);
    browser.find("[data-key=rpcz_slow_millis] .changed");
    assertThat(Flag.find("rpcz_slow_millis").orElseThrow().get()).isEqualTo(7);
    open("/rpcz?show=failed");
    browser.find("#tracing").click();
    browser.find("#tracing[aria-checked=true]");
    call("Fail", "{\"code\":5,\"text\":\"<img src=x>\"}");
    browser.find("#calls a").click();
    browser.awaitText("#events", events -> events.contains("<img src=x>"));
  }

  @Test
  void aProfileIsDrawnAndZooms() throws Exception {
    String pages = "while :; do curl -so /dev/null " + root + "/vars?console=0 || exit; done";
    Process load = new ProcessBuilder("sh", "-c", pages).start();
    try {
      open("/hotspots");
      browser.find("select").sendKeys("2");
      browser.find("[formaction$=heap]").click();
      int whole = browser.find(".flame button").getSize().width;
      WebElement frame = browser.find(".flame button[title*='Layout.of']");
      assertThat(frame.getSize().width).isLessThan(whole);
      frame.sendKeys(Keys.ENTER);
      assertThat(frame.getSize().width).isEqualTo(whole);
    } finally {
      load.destroy();
    }
  }

  @Test
  void theThemeIsSwitchedAndRemembered() {
    open("/connections");
    String before = browser.find("body").getCssValue("background-color");
    browser.find("#theme").sendKeys(Keys.ENTER);
    open("/flags");
    assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(before);
  }

  @Test
  void swaggerUiCallsARoute() throws Exception {
    open("/swagger");
    browser.find("[data-path$='/v1/queue/start']").click();
    browser.find("button.execute").click();
    browser.awaitText(".live-responses-table pre", bodies -> bodies.contains("start: "));
  }

  @Test
  void aPageOfAnotherSiteCannotChangeAFlag() throws Exception {
    browser.driver.get("http://localhost:" + demo.port() + "/HttpService/Echo");
    browser.driver.executeScript("location = arguments[0]", root + "/rpcz/enable");
    browser.awaitText("main", text -> text.contains("another site"));
    assertThat(Flag.find("enable_rpcz").orElseThrow().get()).isEqualTo(false);
    assertThat(browser.complaints()).anyMatch(complaint -> complaint.contains("403"));
  }
}
