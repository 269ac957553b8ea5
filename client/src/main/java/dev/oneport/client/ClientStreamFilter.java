package dev.oneport.client;

import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;

/**
 * Code around streaming calls, run once per stream on the thread that opens it and ordered like
 * {@link ClientFilter}s. To see each message, return a {@link ClientStreamWrapper}.
 */
@FunctionalInterface
public interface ClientStreamFilter {
  /** Returns the stream that {@code next} opens, or a wrapper of it. To refuse, throw. */
  ClientStream<Message, Message> filter(ClientController controller, Next next) throws Exception;

  /** The later filters and the server. */
  @FunctionalInterface
  interface Next {
    /** Opens the stream without waiting for the server. It may throw {@link RpcException}. */
    ClientStream<Message, Message> open();
  }
}
