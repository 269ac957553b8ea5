package dev.oneport.examples.operations;

import static dev.oneport.examples.operations.RawRequests.END_HEADERS;
import static dev.oneport.examples.operations.RawRequests.END_STREAM;
import static dev.oneport.examples.operations.RawRequests.cancel;
import static dev.oneport.examples.operations.RawRequests.data;
import static dev.oneport.examples.operations.RawRequests.echo;
import static dev.oneport.examples.operations.RawRequests.frame;
import static dev.oneport.examples.operations.RawRequests.grpcHeaders;
import static dev.oneport.examples.operations.RawRequests.grpcPrefix;
import static dev.oneport.examples.operations.RawRequests.headers;
import static dev.oneport.examples.operations.RawRequests.http1;
import static dev.oneport.examples.operations.RawRequests.http2Start;
import static dev.oneport.examples.operations.RawRequests.join;
import static dev.oneport.examples.operations.RawRequests.readUntil;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Int32Value;
import com.google.protobuf.StringValue;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault meets a demo with little memory, while other clients must go on being served. */
@Tag("system")
class FaultsTest {
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();

  @TempDir static Path folder;
  private static DemoProcess demo;
  private Callers bystanders;
  private int logged;

  @BeforeAll
  static void start() throws Exception {
    Path config =
        Files.writeString(
            folder.resolve("short.yaml"),
            "server: {limits: {head_timeout_millis: 2s, stall_timeout_millis: 5s}}");
    demo = new DemoProcess(folder, List.of(), 0, "--config=" + config);
  }

  @AfterAll
  static void stop() {
    demo.close();
    THREADS.shutdownNow();
  }

  @BeforeEach
  void startBystanders() throws IOException {
    logged = demo.log().length();
    bystanders = new Callers();
    for (Wire wire : Wire.values()) {
      bystanders.add(wire, demo.echo(), 20);
    }
  }

  @AfterEach
  void nobodyElseWasHarmed() throws Exception {
    bystanders.awaitMore(8);
    bystanders.close();
    assertThat(
            demo.log()
                .substring(logged)
                .lines()
                .filter(line -> line.contains("OutOf") || line.contains("Exception"))
                .limit(5))
        .isEmpty();
    Await.until(
        "the budgets are back at zero",
        () ->
            Pattern.compile("_bytes : 0")
                    .matcher(
                        answerTo(
                            http1("GET /vars/*_buffered_bytes;*_unsent_bytes", "Connection: close"),
                            "<never>"))
                    .results()
                    .count()
                == 2);
  }

  private static String answerTo(byte[] request, String... awaited) throws IOException {
    try (Socket socket = demo.connect()) {
      socket.getOutputStream().write(request);
      return readUntil(socket, awaited);
    }
  }

  private static <T> List<T> atOnce(List<Callable<T>> tasks) throws Exception {
    List<T> results = new ArrayList<>();
    for (Future<T> result : THREADS.invokeAll(tasks)) {
      results.add(result.get());
    }
    return results;
  }

  @Test
  void aFrameThatAnnouncesTwoGigabytes() throws IOException {
    String length = Integer.toString(Integer.MAX_VALUE);
    for (byte[] request :
        List.of(
            ByteBuffer.wrap(echo(ByteString.EMPTY).toBytes()).putInt(4, Integer.MAX_VALUE).array(),
            http1("POST /EchoService/Echo", "Content-Length: " + length),
            join(
                http2Start(),
                headers(1, END_HEADERS, "/EchoService/Echo", "content-length", length)),
            join(
                http2Start(),
                grpcHeaders(1, "Echo"),
                data(1, grpcPrefix(false, Integer.MAX_VALUE), false)))) {
      assertThat(answerTo(request, "maxBodyBytes")).contains("maxBodyBytes");
    }
  }

  @Test
  void smallBodiesThatInflatePastTheLimit() throws Exception {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      for (int i = 0; i < 200; i++) {
        gzip.write(new byte[1 << 20]);
      }
    }
    byte[] bomb = packed.toByteArray();
    ByteString snappy = ByteString.fromHex("80808040" + "0078" + "fe0100".repeat(1 << 21));
    List<byte[]> requests =
        List.of(
            echo(ByteString.copyFrom(bomb)).with(meta -> meta.setCompressType(2)).toBytes(),
            echo(snappy).with(meta -> meta.setCompressType(1)).toBytes(),
            join(
                http1(
                    "POST /EchoService/Echo",
                    "Content-Encoding: gzip",
                    "Content-Length: " + bomb.length),
                bomb),
            join(
                http2Start(),
                headers(1, END_HEADERS, "/EchoService/Echo", "content-encoding", "gzip"),
                data(1, bomb, true)),
            join(
                http2Start(),
                grpcHeaders(1, "Echo"),
                data(1, join(grpcPrefix(true, bomb.length), bomb), true)),
            join(
                http2Start(),
                grpcHeaders(1, "Chat"),
                data(1, join(grpcPrefix(true, bomb.length), bomb), true)));
    List<Callable<String>> many = new ArrayList<>();
    for (byte[] request : requests) {
      Callable<String> send = () -> answerTo(request, "maxBodyBytes", "maxBufferedBytes");
      assertThat(send.call()).contains("maxBodyBytes");
      many.addAll(Collections.nCopies(4, send));
    }
    assertThat(atOnce(many))
        .allSatisfy(answer -> assertThat(answer).containsAnyOf("maxBodyBytes", "maxBufferedBytes"));
  }

  @Test
  void deepNesting() throws IOException {
    Deque<ByteString> levels = new ArrayDeque<>();
    for (int size = 0; levels.size() < 50_000; size += levels.peek().size()) {
      // Field 10, child, and the length of all that is inside it.
      levels.push(
          ByteString.fromHex("52")
              .concat(
                  size == 0
                      ? ByteString.fromHex("00")
                      : Int32Value.of(size).toByteString().substring(1)));
    }
    for (Wire wire : Wire.values()) {
      try (Caller caller = wire.connect(Target.of(demo.port, "example.SampleService"))) {
        Reply reply = caller.call("Mirror", ByteString.copyFrom(levels), 0);
        assertThat(reply.code()).isEqualTo(wire.code(1003, 400, 3));
        assertThat(reply.text()).contains("maxNesting=100");
      }
    }
    for (String level : List.of("{\"child\":", "{\"unknown\":[")) {
      byte[] json = level.repeat(50_000).getBytes(US_ASCII);
      assertThat(
              answerTo(
                  join(
                      http1(
                          "POST /v1/samples",
                          "Connection: close",
                          "Content-Length: " + json.length),
                      json),
                  "<never>"))
          .startsWith("HTTP/1.1 400")
          .contains("100");
    }
    try (BaiduClient client = new BaiduClient(demo.port)) {
      BaiduFrame text =
          BaiduFrame.request(
              "example.SampleService",
              "Mirror",
              1,
              ByteString.copyFromUtf8("child{".repeat(50_000)));
      assertThat(client.call(text.with(meta -> meta.setContentType(3))).errorCode())
          .isEqualTo(1003);
    }
  }

  @ParameterizedTest
  @EnumSource
  void manyLargeBodiesAtOnceAndThenOneNearTheLimit(Wire wire) throws Exception {
    ByteString large = StringValue.of("x".repeat(20 << 20)).toByteString();
    Callable<String> call =
        () -> {
          try (Caller caller = wire.connect(demo.echo())) {
            Reply reply = caller.call("Echo", large, 0);
            return reply.payload().equals(large) ? "echoed" : reply.text();
          }
        };
    assertThat(atOnce(Collections.nCopies(12, call)))
        .contains("echoed")
        .allSatisfy(
            answer ->
                assertThat(answer).containsAnyOf("echoed", "maxBufferedBytes", "maxUnsentBytes"));
    assertThat(wire.call(demo.echo(), "Echo", "y".repeat(60 << 20)).message().length())
        .isEqualTo(60 << 20);
  }

  /** JSON needs three arrays of its size, and three of 60 MiB do not always fit in this heap. */
  @Test
  void aLargeJsonBody() throws IOException {
    byte[] json = ("{\"message\":\"" + "y".repeat(32 << 20) + "\"}").getBytes(US_ASCII);
    try (Socket socket = demo.connect()) {
      socket
          .getOutputStream()
          .write(
              http1(
                  "POST /EchoService/Echo", "Connection: close", "Content-Length: " + json.length));
      socket.getOutputStream().write(json);
      assertThat(new String(socket.getInputStream().readNBytes(12), US_ASCII))
          .isEqualTo("HTTP/1.1 200");
      assertThat(socket.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isGreaterThan(json.length);
    }
  }

  @Test
  void aHeadThatTricklesIn() throws Exception {
    String filler = "x".repeat(120);
    byte[] baidu = echo(ByteString.EMPTY).with(meta -> meta.putUserFields("a", filler)).toBytes();
    List<String> answers =
        atOnce(
            List.of(
                () -> trickle(new byte[0], baidu),
                () -> trickle(new byte[0], http1("GET /EchoService/Echo", "a: " + filler)),
                () ->
                    trickle(
                        http2Start(),
                        headers(1, END_HEADERS | END_STREAM, "/EchoService/Echo", "a", filler))));
    assertThat(answers.get(0)).doesNotContain("PRPC");
    assertThat(answers.get(1)).startsWith("HTTP/1.1 408").contains("headTimeoutMillis=2000");
    assertThat(answers.get(2)).contains("headTimeoutMillis=2000");
  }

  private static String trickle(byte[] start, byte[] head) throws Exception {
    try (Socket socket = demo.connect()) {
      socket.getOutputStream().write(start);
      Future<String> answer = THREADS.submit(() -> readUntil(socket, "<never>"));
      for (int i = 0; i < head.length && !answer.isDone(); i++) {
        socket.getOutputStream().write(head[i]);
        Thread.sleep(100);
      }
      return answer.get();
    }
  }

  /** The second form asks in few bytes for large replies, which reading less cannot slow. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "baidu_std",
        "http",
        "grpc",
        "http, large replies",
        "h2c, large replies",
        "h2c, pings"
      })
  void clientsThatPipelineAndNeverRead(String kind) throws Exception {
    ByteString payload = StringValue.of("x".repeat(10_000)).toByteString();
    String text = "/HttpService/Text?bytes=1000000";
    IntFunction<byte[]> request =
        stream ->
            switch (kind) {
              case "baidu_std" -> echo(payload).toBytes();
              case "http" ->
                  join(
                      http1("POST /HttpService/Echo", "Content-Length: " + payload.size()),
                      payload.toByteArray());
              case "grpc" ->
                  join(
                      grpcHeaders(stream, "Echo"),
                      data(
                          stream,
                          join(grpcPrefix(false, payload.size()), payload.toByteArray()),
                          true));
              case "http, large replies" -> http1("GET " + text);
              case "h2c, large replies" -> headers(stream, END_HEADERS | END_STREAM, text);
              default -> frame(6, 0, 0, new byte[8]);
            };
    byte[] start = kind.startsWith("h2c") || kind.equals("grpc") ? http2Start() : new byte[0];
    Callable<Boolean> flood = () -> isCutWhileSending(start, request, 500_000);
    assertThat(atOnce(Collections.nCopies(3, flood))).containsOnly(true);
  }

  private static boolean isCutWhileSending(byte[] start, IntFunction<byte[]> request, int most)
      throws Exception {
    try (Socket socket = demo.connect()) {
      try {
        OutputStream out = new BufferedOutputStream(socket.getOutputStream());
        out.write(start);
        for (int i = 0; i < most; i++) {
          out.write(request.apply(2 * i + 1));
        }
        // The server drops input for a while before it cuts, which can outlast the flood.
        for (int i = 0; i < 300; i++) {
          out.flush();
          out.write(request.apply(2 * (most + i) + 1));
          Thread.sleep(100);
        }
        return false;
      } catch (SocketException cut) {
        return true;
      }
    }
  }

  @Test
  void streamsOpenedAndResetInALoop() throws Exception {
    byte[] sleep = join(grpcPrefix(false, 3), Int32Value.of(10_000).toByteArray());
    try (Socket socket = demo.connect()) {
      Future<String> answer = THREADS.submit(() -> readUntil(socket, "only to be reset"));
      socket.getOutputStream().write(http2Start());
      for (int stream = 1; stream < 400_000 && !answer.isDone(); stream += 2) {
        socket
            .getOutputStream()
            .write(join(grpcHeaders(stream, "Sleep"), data(stream, sleep, true), cancel(stream)));
      }
      assertThat(answer.get().contains("only to be reset")).isTrue();
    }
  }
}
