package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Flag;
import dev.oneport.http.Compressor;
import dev.oneport.http.HttpOptions;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import dev.oneport.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** Content codings in both directions. */
class CompressionTest {
  private static final String ACCEPT = "Accept-Encoding";
  private static final String CODING = "Content-Encoding";
  private static final String LONG_NAME = "x".repeat(600);

  private static Server server;

  /** Deflate without a header. */
  private static final class Bare implements Compressor {
    @Override
    public String encoding() {
      return "Bare";
    }

    @Override
    public OutputStream compress(OutputStream packed) {
      return new DeflaterOutputStream(packed, new Deflater(Deflater.BEST_SPEED, true));
    }

    @Override
    public InputStream decompress(InputStream packed) {
      return new InflaterInputStream(packed, new Inflater(true));
    }
  }

  @BeforeAll
  static void start() {
    server =
        Shops.server(CompressionTest::plain)
            .http(Shops.terse().withCompressor(new Bare()))
            .limit(Limit.MAX_BODY_BYTES, 100_000)
            .start();
  }

  @AfterAll
  static void stop() {
    Http.close(server);
  }

  private static void plain(Controller cntl) {
    String bytes = cntl.httpRequest().queryParameter("bytes");
    if (bytes == null) {
      int sent = cntl.requestAttachment().readableBytes();
      Shops.write(cntl, sent + " " + cntl.httpRequest().inflatedBody().readableBytes());
    } else {
      cntl.setResponseCompression(Compression.GZIP);
      Shops.write(cntl, "x".repeat(Integer.parseInt(bytes)));
    }
  }

  private static byte[] pack(String coding, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (coding) {
          case "gzip" -> new GZIPOutputStream(bytes);
          case "deflate" -> new DeflaterOutputStream(bytes);
          default -> new Bare().compress(bytes);
        }) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static String unpack(Http.Reply reply) throws IOException {
    InputStream packed = reply.body().newInput();
    try (InputStream in =
        reply.header(CODING).equals("gzip")
            ? new GZIPInputStream(packed)
            : new Bare().decompress(packed)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @OnBothVersions
  void compressesWhenTheHandlerAsksAndTheClientAccepts(Http http) throws IOException {
    for (String accepted : List.of("gzip", "br, gzip", "GZip;q=0.5, br", "bare;q=0, *")) {
      Http.Reply reply = http.get(server, "/Shop/Plain?bytes=512", ACCEPT, accepted);
      assertThat(reply.header(CODING)).as(accepted).isEqualTo("gzip");
      assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
      assertThat(unpack(reply)).isEqualTo("x".repeat(512));
    }
    for (String accepted :
        List.of("gzip;q=0", "gzip; q=0.000, bare;q=0, *", "br", "identity, gzip;q=0.1", "")) {
      Http.Reply reply = http.get(server, "/Shop/Plain?bytes=512", ACCEPT, accepted);
      assertThat(reply.text()).as(accepted).isEqualTo("x".repeat(512));
      assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
    }
    assertThat(http.get(server, "/Shop/Mirror?name=" + LONG_NAME, ACCEPT, "gzip").header(CODING))
        .isNull();
  }

  @OnBothVersions
  void leavesBodiesUnderTheThresholdFlagPlain(Http http) throws IOException {
    assertThat(http.get(server, "/Shop/Plain?bytes=511", ACCEPT, "gzip").header(CODING)).isNull();
    Flag<?> threshold = Flag.find("http_body_compress_threshold").orElseThrow();
    threshold.setFromText("3");
    try {
      assertThat(unpack(http.get(server, "/Shop/Plain?bytes=3", ACCEPT, "gzip"))).isEqualTo("xxx");
    } finally {
      threshold.setFromText("512");
    }
  }

  @OnBothVersions
  void compressesEverythingIfTheServerIsToldTo(Http http) throws IOException {
    Server eager = Shops.start(HttpOptions.DEFAULT.withResponseCompression());
    try {
      assertThat(unpack(http.get(eager, "/Shop/Mirror?name=" + LONG_NAME, ACCEPT, "gzip")))
          .contains(LONG_NAME);
    } finally {
      Http.close(eager);
    }
  }

  @OnBothVersions
  void restRoutesGoByTheHeadersAlone(Http http) throws IOException {
    for (String accepted : List.of("gzip", "gzip, bare", "gzip, bare;q=0.5")) {
      Http.Reply reply = http.get(server, "/v1/items/" + LONG_NAME, ACCEPT, accepted);
      assertThat(reply.header(CODING)).isEqualTo(accepted.endsWith("bare") ? "bare" : "gzip");
      assertThat(reply.headers().values("Vary")).containsExactly("Accept, Accept-Encoding");
      assertThat(unpack(reply)).isEqualTo("{\"name\":\"" + LONG_NAME + "\"}");
    }
    Http.Reply noContent =
        http.get(server, "/v1/items/status?unit_count=204&tags=" + LONG_NAME, ACCEPT, "gzip");
    assertThat(noContent.summary()).isEqualTo("204 ");
    assertThat(noContent.headers().names()).doesNotContain("content-encoding", "content-type");
  }

  @OnBothVersions
  void inflatesARequestWithinTheLimit(Http http) throws IOException {
    String bomb = "{\"name\":\"" + "x".repeat(100_000) + "\"}";
    for (String path : List.of("/Shop/Mirror", "/v1/items")) {
      for (String coding : List.of("gzip", "deflate", "bare")) {
        assertThat(
                http.send(server, "POST", path, pack(coding, "{\"name\":\"x\"}"), CODING, coding)
                    .summary())
            .isEqualTo("200 {'name':'x'}");
        assertThat(http.send(server, "POST", path, pack(coding, bomb), CODING, coding).summary())
            .startsWith("413")
            .contains("maxBodyBytes");
        assertThat(http.post(server, path, "not packed", CODING, coding).summary())
            .startsWith("400")
            .contains("not valid");
      }
      assertThat(http.post(server, path, "{}", CODING, "br").summary())
          .startsWith("415")
          .contains("[bare, gzip]");
      assertThat(http.post(server, path, "{}", CODING, "identity").summary()).isEqualTo("200 {}");
    }
  }

  @OnBothVersions
  void leavesAnAttachmentAsSentAndInflatesItOnRequest(Http http) throws IOException {
    byte[] packed = pack("gzip", LONG_NAME);
    assertThat(http.send(server, "POST", "/Shop/Plain", packed, CODING, "gzip").text())
        .isEqualTo(packed.length + " 600");
    assertThat(
            http.send(
                    server,
                    "POST",
                    "/Shop/Plain",
                    pack("gzip", "x".repeat(100_001)),
                    CODING,
                    "gzip")
                .status())
        .isEqualTo(413);
  }
}
