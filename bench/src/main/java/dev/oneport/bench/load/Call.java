package dev.oneport.bench.load;

import io.netty.buffer.ByteBuf;

/** A request in flight. Its reply is compared as it arrives, so none is ever gathered. */
final class Call {
  final Exchange exchange;

  /** When it was due to be sent, which under a fixed rate can be before it was. */
  final long startNanos;

  private int matchedBytes;

  Call(Exchange exchange, long startNanos) {
    this.exchange = exchange;
    this.startNanos = startNanos;
  }

  /** Borrows {@code in}, and consumes {@code length} bytes that must continue the right reply. */
  void match(ByteBuf in, int length) {
    if (length > 0
        && !exchange.replyHas(matchedBytes, in.internalNioBuffer(in.readerIndex(), length))) {
      throw new WrongReply("wrong reply body from byte " + matchedBytes, in);
    }
    matchedBytes += length;
    in.skipBytes(length);
  }

  int missingBytes() {
    return exchange.replyBytes() - matchedBytes;
  }
}
