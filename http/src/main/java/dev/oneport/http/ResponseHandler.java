package dev.oneport.http;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;

/** Sees each successful unary response, on the handler's thread, after the filters. */
@FunctionalInterface
public interface ResponseHandler {
  /**
   * May set the status, headers and cookies through {@link Controller#httpResponse}. If it writes
   * to {@link Controller#responseAttachment}, that is the body and the message is never serialized.
   * Throwing fails the call.
   */
  void handle(Controller controller, Message response) throws Exception;
}
