package dev.oneport.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;

/** A server answered, but not with what the request calls for. */
final class WrongReply extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int QUOTED_BYTES = 200;

  WrongReply(String message) {
    super(message);
  }

  /** Borrows {@code evidence} and quotes its first readable bytes. */
  WrongReply(String message, ByteBuf evidence) {
    super(
        message
            + ": "
            + evidence
                .toString(
                    evidence.readerIndex(),
                    Math.min(evidence.readableBytes(), QUOTED_BYTES),
                    ISO_8859_1)
                .replaceAll("[^ -~]+", " "));
  }
}
