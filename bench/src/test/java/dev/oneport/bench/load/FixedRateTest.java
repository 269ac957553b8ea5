package dev.oneport.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FixedRateTest implements Client.Listener {
  private static final String BODY = "{\"message\":\"hi\"}";
  private static final long MILLI = 1_000_000;

  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final Client client = new Http1Client(channel, this);
  private final FixedRate pace =
      new FixedRate(List.of(client), n -> Exchange.echo(Wire.HTTP1, "hi"), 1000, 0, 3 * MILLI);
  private final List<Long> starts = new ArrayList<>();
  private final List<Throwable> failures = new ArrayList<>();

  @BeforeEach
  void connect() {
    channel.pipeline().addLast(client);
  }

  @AfterEach
  void close() {
    channel.finishAndReleaseAll();
  }

  private void answer(String status) {
    String reply =
        "HTTP/1.1 " + status + "\r\nContent-Length: " + BODY.length() + "\r\n\r\n" + BODY;
    for (byte b : reply.getBytes(US_ASCII)) {
      channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {b}));
    }
  }

  @Test
  void callsHeldUpByAStallAreTimedFromWhenTheyWereDue() {
    pace.tick(0);
    for (int call = 0; call < 3; call++) {
      pace.tick(500 * MILLI);
      assertThat(client.openCalls()).isOne();
      answer("200 OK");
    }
    assertThat(pace.tick(500 * MILLI)).isFalse();
    assertThat(starts).containsExactly(0L, MILLI, 2 * MILLI);
    assertThat(failures).isEmpty();
  }

  @Test
  void nothingIsSentEarly() {
    pace.tick(0);
    answer("200 OK");
    pace.tick(MILLI - 1);
    assertThat(client.openCalls()).isZero();
  }

  @Test
  void theRightBodyUnderAnErrorStatusIsNoReply() {
    pace.tick(0);
    answer("503 Service Unavailable");
    assertThat(starts).isEmpty();
    assertThat(failures.get(0)).hasMessageContaining("503 Service Unavailable");
  }

  @Override
  public void onReady(Client ready) {}

  @Override
  public void onReply(Call call, long nowNanos) {
    starts.add(call.startNanos);
  }

  @Override
  public void onReadsDone(Client done) {
    pace.onReadsDone(done);
  }

  @Override
  public void onFailure(Throwable cause) {
    failures.add(cause);
  }
}
