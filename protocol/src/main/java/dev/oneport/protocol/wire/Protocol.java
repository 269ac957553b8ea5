package dev.oneport.protocol.wire;

import io.netty.buffer.ByteBuf;

/**
 * A wire protocol on the shared port. It turns bytes into calls and results into bytes; limits,
 * deadlines, authentication, filters, statistics and threads are the server's. One instance serves
 * all connections, on their I/O threads.
 */
public interface Protocol {
  /** The most bytes that {@link #sniff} may ask for. */
  int MAX_SNIFF_BYTES = 256;

  /** What the first bytes of a connection say. */
  enum Sniff {
    /** It is this protocol. The answer wins once all protocols ahead of it have declined. */
    MINE,
    /** It is not this protocol, whatever follows. */
    NOT_MINE,
    /** The bytes so far fit, and do not decide. */
    NEED_MORE;

    /** Answers for a protocol that always starts with {@code magic}. Borrows {@code head}. */
    public static Sniff ofPrefix(ByteBuf head, byte[] magic) {
      int known = Math.min(head.readableBytes(), magic.length);
      for (int i = 0; i < known; i++) {
        if (head.getByte(head.readerIndex() + i) != magic[i]) {
          return NOT_MINE;
        }
      }
      return known == magic.length ? MINE : NEED_MORE;
    }
  }

  /** Returns the name that controllers and {@code /connections} show. */
  String name();

  /** Borrows the connection's first bytes, at least one, and moves no index. */
  Sniff sniff(ByteBuf head);

  /** Adds handlers to the end of the pipeline. They then receive all bytes, from the first. */
  void install(Connection connection);
}
