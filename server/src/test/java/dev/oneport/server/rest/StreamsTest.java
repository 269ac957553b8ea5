package dev.oneport.server.rest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.http.ServerSentEvents;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.RpcException;
import dev.oneport.server.Server;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import okhttp3.Response;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Streaming methods over plain HTTP, and server-sent events. */
class StreamsTest {
  private static final String EVENTS = "text/event-stream";
  private static final String ENDLESS = "/v1/watch/" + Long.MAX_VALUE;
  private static final BlockingQueue<String> ENDED = new LinkedBlockingQueue<>();

  private static Server server;
  private static volatile Consumer<Controller> plain;

  @BeforeAll
  static void start() {
    server =
        Shops.server(cntl -> plain.accept(cntl))
            .http(Shops.terse())
            .streamFilter(
                (cntl, stream, next) ->
                    next.call(stream)
                        .whenComplete((done, failure) -> ENDED.add(cntl.httpRequest().path())))
            .start();
  }

  @AfterAll
  static void stop() {
    Http.close(server);
  }

  @BeforeEach
  void forget() {
    ENDED.clear();
  }

  @OnBothVersions
  void sendsJsonLines(Http http) throws IOException {
    for (String target : List.of("/v1/watch/2", "/Shop/Watch?unit_count=2")) {
      Http.Reply reply = http.get(server, target);
      assertThat(reply.summary())
          .isEqualTo("200 {'result':{'name':'1'}}\n{'result':{'name':'2'}}\n");
      assertThat(reply.header("content-type")).isEqualTo("application/x-ndjson");
    }
    assertThat(http.post(server, "/Shop/Watch", "{'unit_count':5000}").text().lines())
        .hasSize(5000);
    assertThat(http.get(server, "/v1/watch/0").summary()).isEqualTo("200 ");
  }

  @OnBothVersions
  void sendsEventsWhenAcceptAsks(Http http) throws IOException {
    Http.Reply reply = http.get(server, "/v1/watch/1?fail_with=5", "Accept", EVENTS);
    assertThat(reply.summary())
        .isEqualTo(
            "200 data: {'name':'1'}\n\nevent: error\ndata: {'code':5,'message':'As\\nasked'}\n\n");
    assertThat(reply.header("content-type")).isEqualTo(EVENTS);
    assertThat(http.get(server, "/v1/watch/1", "Accept", EVENTS + ";q=0").text()).startsWith("{");
  }

  @OnBothVersions
  void aFailureIsTheStatusAtFirstAndALastLineLater(Http http) throws IOException {
    assertThat(http.get(server, "/v1/watch/0?fail_with=5").summary())
        .isEqualTo("404 {'code':5,'message':'As\\nasked'}");
    assertThat(http.get(server, "/v1/watch/1?fail_with=5").summary())
        .isEqualTo("200 {'result':{'name':'1'}}\n{'error':{'code':5,'message':'As\\nasked'}}\n");
  }

  @OnBothVersions
  void aBindingErrorBypassesTheFilters(Http http) throws IOException {
    assertThat(http.get(server, "/v1/watch/many").status()).isEqualTo(400);
    assertThat(ENDED).isEmpty();
  }

  @OnBothVersions
  void sendsHttpBodiesRawAndBreaksOffOnFailure(Http http) throws IOException {
    Http.Reply reply = http.get(server, "/v1/download/3");
    assertThat(reply.summary()).isEqualTo("200 1;2;3;");
    assertThat(reply.header("content-type")).isEqualTo("text/csv");
    assertThat(http.get(server, "/v1/download/0?fail_with=5").status()).isEqualTo(404);
    assertThatThrownBy(() -> http.get(server, "/v1/download/3?fail_with=5"))
        .isInstanceOf(IOException.class);
  }

  @OnBothVersions
  void refusesMethodsThatReadStreams(Http http) throws IOException {
    for (String path : List.of("/v1/collect", "/Shop/Collect", "/Shop/Haggle")) {
      assertThat(http.post(server, path, "{}").summary()).startsWith("501").contains("gRPC");
    }
  }

  @OnBothVersions
  void anEndlessStreamStopsWhenItsReaderLeavesOrWantsNoBody(Http http) throws Exception {
    try (Response response = http.open(server, "GET", ENDLESS, null)) {
      assertThat(response.body().source().readUtf8Line())
          .isEqualTo("{\"result\":{\"name\":\"1\"}}");
    }
    assertThat(ENDED.take()).isEqualTo(ENDLESS);
    assertThat(http.send(server, "HEAD", ENDLESS, null).summary()).isEqualTo("200 ");
    assertThat(ENDED.take()).isEqualTo(ENDLESS);
  }

  @OnBothVersions
  void textCannotForgeAnEventsFields(Http http) throws IOException {
    plain =
        cntl -> {
          try (ServerSentEvents events = ServerSentEvents.start(cntl)) {
            events.send("a\n\nevent: x\rid: 9\r\n");
            events.comment("b\ndata: x");
            assertThatThrownBy(() -> events.send("tick\ndata: x", null, ""))
                .hasMessageContaining("one line");
            assertThatThrownBy(() -> events.send(null, "1\r", "")).hasMessageContaining("one line");
            events.sendAsync("tick", "7", " é").toCompletableFuture().join();
          }
        };
    Http.Reply reply = http.get(server, "/Shop/Plain");
    assertThat(reply.text().split("\n\n", -1))
        .containsExactly(
            "data: a\ndata: \ndata: event: x\ndata: id: 9\ndata: ",
            ": b\n: data: x",
            "event: tick\nid: 7\ndata:  é",
            "");
    assertThat(reply.header("content-type")).isEqualTo(EVENTS);
    assertThat(reply.header("cache-control")).isEqualTo("no-cache");
  }

  @OnBothVersions
  void eventsOutliveTheHandlerAndEndWithTheDrain(Http http) throws Exception {
    CompletableFuture<ServerSentEvents> started = new CompletableFuture<>();
    Server draining = Shops.server(cntl -> started.complete(ServerSentEvents.start(cntl))).start();
    CompletableFuture<Void> closed;
    CountDownLatch stopped = new CountDownLatch(1);
    try (Response response = http.open(draining, "GET", "/Shop/Plain", null)) {
      started.get().onStop(stopped::countDown);
      started.get().send("late");
      assertThat(response.body().source().readUtf8Line()).isEqualTo("data: late");
      closed = CompletableFuture.runAsync(draining::close, task -> new Thread(task).start());
      assertThat(response.body().string()).isEqualTo("\n");
    }
    stopped.await();
    assertThatThrownBy(() -> started.get().send("too late")).isInstanceOf(RpcException.class);
    Http.close(draining);
    closed.get();
  }
}
