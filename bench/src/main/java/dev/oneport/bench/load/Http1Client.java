package dev.oneport.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** HTTP/1.1 calls, pipelined if several are open. A reply needs a {@code Content-Length}. */
final class Http1Client extends SizedReplyClient {
  private static final long HTTP_1_1 = ByteBuffer.wrap("HTTP/1.1".getBytes(US_ASCII)).getLong();
  private static final int STATUS_200 = ByteBuffer.wrap(" 200".getBytes(US_ASCII)).getInt();
  private static final byte[] CONTENT_LENGTH = "content-length:".getBytes(US_ASCII);

  private final Queue<Call> calls = new ArrayDeque<>();

  Http1Client(Channel channel, Listener listener) {
    super(channel, listener);
  }

  /** Returns the head of a JSON POST, or of a GET if there is no body. */
  static byte[] head(String target, int bodyBytes) {
    String start = target + " HTTP/1.1\r\nHost: 127.0.0.1\r\n";
    String head =
        bodyBytes == 0
            ? "GET " + start
            : "POST "
                + start
                + "Content-Type: application/json\r\nContent-Length: "
                + bodyBytes
                + "\r\n";
    return (head + "\r\n").getBytes(US_ASCII);
  }

  @Override
  void write(Call call) {
    calls.add(call);
    out().writeBytes(call.exchange.head());
    writeBody(call.exchange, 0, call.exchange.body().readableBytes());
  }

  @Override
  @Nullable Call readHead(ByteBuf in) {
    int bodyBytes = -1;
    int line = in.readerIndex();
    for (boolean blank = false; !blank; ) {
      int end = in.indexOf(line, in.writerIndex(), (byte) '\n');
      if (end < 0) {
        return null;
      }
      if (isContentLength(in, line, end)) {
        bodyBytes = number(in, line + CONTENT_LENGTH.length, end);
      }
      blank = end - line == 1;
      line = end + 1;
    }
    int start = in.readerIndex();
    if (line - start < 12 || in.getLong(start) != HTTP_1_1 || in.getInt(start + 8) != STATUS_200) {
      throw new WrongReply("expected status 200", in);
    }
    Call call = calls.poll();
    if (call == null) {
      throw new WrongReply("a reply to no request", in);
    }
    if (bodyBytes != call.missingBytes()) {
      throw new WrongReply("expected Content-Length " + call.missingBytes(), in);
    }
    in.readerIndex(line);
    return call;
  }

  private static boolean isContentLength(ByteBuf in, int line, int end) {
    if (end - line <= CONTENT_LENGTH.length) {
      return false;
    }
    // From the back, where "content-type" differs at once.
    for (int i = CONTENT_LENGTH.length - 1; i >= 0; i--) {
      if ((in.getByte(line + i) | 0x20) != CONTENT_LENGTH[i]) {
        return false;
      }
    }
    return true;
  }

  private static int number(ByteBuf in, int from, int to) {
    int value = 0;
    for (int i = from; i < to; i++) {
      int digit = in.getByte(i) - '0';
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
      }
    }
    return value;
  }
}
