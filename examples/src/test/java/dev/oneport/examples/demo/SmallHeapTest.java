package dev.oneport.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Bodies far larger than memory, through a demo with 128 MB of heap and of direct memory. */
@Tag("system")
@Timeout(300)
class SmallHeapTest {
  private static final int BLOCK_BYTES = 1 << 20;

  /** Just over 2 GiB, so that no count fits an int. */
  private static final int BLOCKS = 2049;

  private static Process demo;
  private static String base;

  @BeforeAll
  static void startDemo() throws IOException {
    demo =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:MaxDirectMemorySize=128m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                DemoServer.class.getName(),
                "--port",
                "0")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    Matcher address =
        Pattern.compile("127\\.0\\.0\\.1:\\d+").matcher(demo.inputReader().readLine());
    assertThat(address.find()).isTrue();
    base = "http://" + address.group() + "/HttpService/";
  }

  @AfterAll
  static void stopDemo() throws InterruptedException {
    demo.destroyForcibly().waitFor();
  }

  @ParameterizedTest
  @EnumSource(HttpClient.Version.class)
  void takesATwoGigabyteUpload(HttpClient.Version version) throws Exception {
    byte[] block = new byte[BLOCK_BYTES];
    new Random(1).nextBytes(block);
    MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
    List<byte[]> blocks = Collections.nCopies(BLOCKS, block);
    blocks.forEach(sha256::update);
    long size = (long) BLOCKS * BLOCK_BYTES;
    HttpRequest.BodyPublisher chunked = HttpRequest.BodyPublishers.ofByteArrays(blocks);
    HttpClient client = connect(version);
    String expected = size + " " + HexFormat.of().formatHex(sha256.digest()) + "\n";
    for (HttpRequest.BodyPublisher body :
        List.of(chunked, HttpRequest.BodyPublishers.fromPublisher(chunked, size))) {
      HttpResponse<String> response =
          client.send(request("Upload").POST(body).build(), HttpResponse.BodyHandlers.ofString());
      assertThat(response.version()).isEqualTo(version);
      assertThat(response.body()).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource(HttpClient.Version.class)
  void waitsForASlowReaderOfAnEndlessResponse(HttpClient.Version version) throws Exception {
    HttpResponse<InputStream> response =
        connect(version)
            .send(
                request("Stream?bytes=1000000").build(), HttpResponse.BodyHandlers.ofInputStream());
    assertThat(response.version()).isEqualTo(version);
    try (InputStream body = response.body()) {
      for (int tenths = 0; tenths < 30; tenths++) {
        body.skipNBytes(1000);
        Thread.sleep(100); // 10 KB/s, while the writer could fill the memory many times over.
      }
      body.skipNBytes(200_000_000);
    }
  }

  /** The JDK's client reaches h2c only by an upgrade, which a request without a body gets. */
  private static HttpClient connect(HttpClient.Version version) throws Exception {
    HttpClient client = HttpClient.newBuilder().version(version).build();
    client.send(request("Echo").build(), HttpResponse.BodyHandlers.discarding());
    return client;
  }

  private static HttpRequest.Builder request(String method) {
    return HttpRequest.newBuilder(URI.create(base + method));
  }
}
