package dev.oneport.examples.pages;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** Debian's Chromium, headless. */
final class Browser implements AutoCloseable {
  final ChromeDriver driver;

  Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary("/usr/bin/chromium")
            .addArguments(
                "--headless=new",
                "--no-sandbox", // It cannot start as root in a container otherwise.
                "--disable-dev-shm-usage",
                "--disable-background-networking");
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                .build(),
            options);
    driver.manage().timeouts().implicitlyWait(Patience.LONGEST);
  }

  void resize(int width) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
  }

  /** Waits for an element. */
  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  /** Waits until the text of all that match, joined by bars, passes. */
  void awaitText(String selector, Predicate<String> wanted) throws Exception {
    String script =
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent).join('|')";
    Patience.await(() -> (String) driver.executeScript(script, selector), wanted);
  }

  /** Returns the console's warnings and errors since this was last asked. */
  List<String> complaints() {
    return driver.manage().logs().get("browser").getAll().stream()
        .filter(entry -> entry.getLevel().intValue() >= java.util.logging.Level.WARNING.intValue())
        .map(LogEntry::getMessage)
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
