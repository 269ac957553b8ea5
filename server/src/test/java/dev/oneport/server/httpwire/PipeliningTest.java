package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.RawClient.get;
import static dev.oneport.server.httpwire.RawClient.head;
import static dev.oneport.server.httpwire.RawClient.post;
import static dev.oneport.server.httpwire.Servers.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.ProgressiveAttachment;
import java.io.IOException;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Several requests on one HTTP/1.1 connection, and the ways that it ends. */
@Timeout(60)
class PipeliningTest {
  private static final int MAX_CALLS = 4;

  @AutoClose
  private static final Servers SERVERS =
      new Servers(builder -> builder.limit(Limit.MAX_CALLS_PER_CONNECTION, MAX_CALLS));

  private static final String OK = SERVERS.path(cntl -> reply(cntl, "ok"));

  private final CountDownLatch gate = new CountDownLatch(1);
  private final Semaphore started = new Semaphore(0);

  private String gated(Servers servers) {
    return servers.path(
        cntl -> {
          started.release();
          gate.await();
          reply(cntl, "slow");
        });
  }

  private static String streamed(Servers.Action afterwards) {
    return SERVERS.path(
        cntl -> {
          try (ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment()) {
            body.write("in ");
            body.flush();
            body.write("pieces");
          }
          afterwards.run(cntl);
        });
  }

  @OnHttp1
  void laterRequestsRunAtOnceAndAreAnsweredInOrder(Wire wire) throws IOException {
    String opener = streamed(cntl -> gate.countDown());
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(gated(SERVERS)) + get("/nowhere") + head("HEAD", OK) + get(opener) + get(OK));
      assertThat(client.read().body()).isEqualTo("slow");
      assertThat(client.read().status()).isEqualTo(404);
      assertThat(client.readHead().header("content-length")).isEqualTo("2");
      assertThat(client.read().body()).isEqualTo("in pieces");
      assertThat(client.read().body()).isEqualTo("ok");
    }
  }

  /** Netty's decoder expects eight bytes of body after these two, from an old WebSocket draft. */
  @OnHttp1
  void onlyFramingHeadersGiveARequestABody(Wire wire) throws IOException {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(OK, "Sec-WebSocket-Key1: 1", "Sec-WebSocket-Key2: 2") + get(OK));
      assertThat(client.read().body()).isEqualTo("ok");
      assertThat(client.read().body()).isEqualTo("ok");
    }
  }

  @OnHttp1
  void requestsBeyondTheLimitWaitRatherThanFail(Wire wire) throws Exception {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(post(gated(SERVERS), "body").repeat(50)).shutOutput();
      started.acquire(MAX_CALLS);
      try (RawClient other = SERVERS.connect(wire)) {
        assertThat(other.send(get(OK)).read().body()).isEqualTo("ok");
      }
      assertThat(started.availablePermits()).isZero();
      gate.countDown();
      for (int i = 0; i < 50; i++) {
        assertThat(client.read().body()).isEqualTo("slow");
      }
      assertThat(client.readRest()).isEmpty();
    }
  }

  @OnHttp1
  void aClientThatDoesNotReadStopsBeingServed(Wire wire) throws Exception {
    int requests = 64;
    String large =
        SERVERS.path(
            cntl -> {
              cntl.responseAttachment().writeZero(512 << 10);
              started.release();
            });
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(large).repeat(requests));
      int served = 0;
      while (started.tryAcquire(100, TimeUnit.MILLISECONDS)) {
        served++;
      }
      assertThat(served).isLessThan(requests / 2);
      for (int i = 0; i < requests; i++) {
        assertThat(client.read().body().length()).isEqualTo(512 << 10);
      }
    }
  }

  @Test
  void earlyResponsesAreHeldOnlyUpToTheServersLimit() throws Exception {
    Wire wire = Wire.HTTP1_EPOLL;
    try (Servers small = new Servers(builder -> builder.limit(Limit.MAX_UNSENT_BYTES, 1 << 20));
        RawClient client = small.connect(wire)) {
      String large = small.path(cntl -> cntl.responseAttachment().writeZero(600 << 10));
      client.send(get(gated(small)) + get(large).repeat(8));
      while (small.variable(wire, "httpwire_wire_plain_error") == 0) {
        Thread.sleep(5); // Only the counter shows a refusal that still waits for its turn.
      }
      assertThat(small.variable(wire, "unsent_bytes")).isBetween(1L << 20, 2L << 20);
      gate.countDown();
      List<String> bodies = new ArrayList<>();
      for (int i = 0; i < 9; i++) {
        bodies.add(client.read().body());
      }
      assertThat(bodies.stream().anyMatch(body -> body.contains("maxUnsentBytes"))).isTrue();
      assertThat(client.send(post(Servers.ECHO, "{}")).read().status()).isEqualTo(200);
      assertThat(small.variable(wire, "unsent_bytes")).isZero();
    }
  }

  @OnHttp1
  void theResultDoesNotDependOnWhereBytesAreCut(Wire wire) throws IOException {
    String requests =
        "\r\n"
            + post(Servers.ECHO, Bodies.json("1"))
            + "\r\n"
            + head("POST", Servers.ECHO, "Transfer-Encoding: Chunked")
            + "c;note=x\r\n{\"message\":\"\r\n3\r\n2\"}\r\n0\r\nTrailer: y\r\n\r\n"
            + post("/nowhere", get(OK))
            + get(OK, "Connection: close");
    for (int step : new int[] {1, 2, 7, 64, requests.length()}) {
      try (RawClient client = SERVERS.connect(wire)) {
        for (int at = 0; at < requests.length(); at += step) {
          client.send(requests.substring(at, Math.min(at + step, requests.length())));
        }
        assertThat(client.read().body()).isEqualTo(Bodies.json("1"));
        assertThat(client.read().body()).isEqualTo(Bodies.json("2"));
        assertThat(client.read().status()).isEqualTo(404);
        assertThat(client.read().header("connection")).isEqualTo("close");
        assertThat(client.readRest()).isEmpty();
      }
    }
  }

  @OnHttp1
  void continueWaitsForItsTurn(Wire wire) throws Exception {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(
          get(gated(SERVERS))
              + head("POST", Servers.ECHO, "Expect: 100-Continue", "Content-Length: 2"));
      started.acquire();
      gate.countDown();
      assertThat(client.read().body()).isEqualTo("slow");
      assertThat(client.read().statusLine()).isEqualTo("HTTP/1.1 100 Continue");
      assertThat(client.send("{}").read().body()).isEqualTo("{}");
    }
  }

  @OnHttp1
  void nothingRunsAfterARequestThatAsksToClose(Wire wire) throws IOException {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(OK, "Connection: TE, close") + get(gated(SERVERS)));
      assertThat(client.read().header("connection")).isEqualTo("close");
      assertThat(client.readRest()).isEmpty();
      assertThat(started.availablePermits()).isZero();
    }
  }

  @OnHttp1
  void aBrokenRequestIsRefusedAfterEarlierOnesAreAnswered(Wire wire) throws Exception {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(gated(SERVERS)) + "what is this\r\n\r\n" + get(OK));
      started.acquire();
      gate.countDown();
      assertThat(client.read().body()).isEqualTo("slow");
      assertThat(client.read().status()).isEqualTo(400);
      assertThat(client.readRest()).isEmpty();
    }
  }

  @OnHttp1
  void aHalfClosedClientGetsTheWholeOfASlowReply(Wire wire) throws Exception {
    CompletableFuture<ProgressiveAttachment> opened = new CompletableFuture<>();
    String slow =
        SERVERS.path(
            cntl -> {
              Thread.sleep(150); // Past the first probe.
              opened.complete(cntl.httpResponse().progressiveAttachment());
            });
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(slow)).shutOutput();
      assertThat(client.readHead().statusLine()).isEqualTo("HTTP/1.1 200 OK");
      Thread.sleep(200); // Past the second.
      opened.get().write("late");
      opened.get().close();
      assertThat(client.readChunk()).isEqualTo("late");
      assertThat(client.readChunk()).isEmpty();
      assertThat(client.readRest()).isEmpty();
    }
  }

  @OnHttp1
  void aHalfClosedClientGetsAReplyLargerThanTheSocketBuffers(Wire wire) throws Exception {
    String large =
        SERVERS.path(
            cntl -> {
              gate.await();
              cntl.responseAttachment().writeZero(16 << 20);
            });
    try (RawClient client = SERVERS.connect(wire);
        RawClient other = SERVERS.connect(wire)) {
      client.send(get(large)).shutOutput();
      for (int round = 0; round < 3; round++) {
        other.send(get(OK)).read(); // The loop has seen the half-close after these.
      }
      gate.countDown();
      assertThat(client.read().body().length()).isEqualTo(16 << 20);
      assertThat(client.readRest()).isEmpty();
    }
  }

  @OnHttp1
  void aClientThatLeavesCancelsItsCalls(Wire wire) throws Exception {
    CountDownLatch cancelled = new CountDownLatch(2);
    String waiting =
        SERVERS.path(
            cntl -> {
              cntl.onCancel(cancelled::countDown);
              started.release();
              cancelled.await();
            });
    try (RawClient client = SERVERS.connect(wire)) {
      client.send(get(waiting) + get(OK) + get(waiting));
      started.acquire(2);
    }
    assertThat(cancelled.await(20, TimeUnit.SECONDS)).isTrue();
  }

  @OnHttp1
  void http10ClosesUnlessAskedToKeepAlive(Wire wire) throws IOException {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send("GET " + OK + " HTTP/1.0\r\nConnection: Keep-Alive\r\n\r\n");
      assertThat(client.read().header("connection")).isEqualTo("keep-alive");
      assertThat(client.send("GET " + OK + " HTTP/1.0\r\n\r\n").read().body()).isEqualTo("ok");
      assertThat(client.readRest()).isEmpty();
    }
  }

  @OnHttp1
  void http10GetsAStreamWithoutChunksAndAResetIfItBreaks(Wire wire) throws Exception {
    try (RawClient client = SERVERS.connect(wire)) {
      client.send("GET " + streamed(cntl -> {}) + " HTTP/1.0\r\nConnection: keep-alive\r\n\r\n");
      assertThat(client.readHead().header("connection")).isEqualTo("close");
      assertThat(client.readRest()).isEqualTo("in pieces");
    }
    CompletableFuture<ProgressiveAttachment> opened = new CompletableFuture<>();
    String path =
        SERVERS.path(cntl -> opened.complete(cntl.httpResponse().progressiveAttachment()));
    try (RawClient client = SERVERS.connect(wire)) {
      client.send("GET " + path + " HTTP/1.0\r\n\r\n").readHead();
      opened.get().abort();
      assertThatThrownBy(client::readRest).isInstanceOf(SocketException.class);
    }
  }

  @OnHttp1
  void aDrainAnswersAcceptedRequestsAndTheLastSaysClose(Wire wire) throws Exception {
    try (Servers own = new Servers()) {
      CompletableFuture<Void> closed;
      try (RawClient idle = own.connect(wire);
          RawClient client = own.connect(wire)) {
        idle.send(post(Servers.ECHO, "{}")).read();
        client.send(get(gated(own)).repeat(2));
        started.acquire(2);
        closed = CompletableFuture.runAsync(own.server(wire)::close);
        assertThat(idle.readRest()).isEmpty();
        gate.countDown();
        assertThat(client.read().header("connection")).isNull();
        RawClient.Reply last = client.read();
        assertThat(last.body()).isEqualTo("slow");
        assertThat(last.header("connection")).isEqualTo("close");
        assertThat(client.readRest()).isEmpty();
      }
      closed.get(20, TimeUnit.SECONDS);
    }
  }
}
