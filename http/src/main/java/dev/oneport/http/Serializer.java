package dev.oneport.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import java.io.IOException;

/**
 * A media type for messages, chosen by Content-Type and Accept. Called on handlers' threads, many
 * at once, and on I/O threads to write failures.
 */
public interface Serializer {
  /** Returns the Content-Type of responses. Requests match it without regard to parameters. */
  String contentType();

  /**
   * Returns a message of the prototype's type. Required fields may be left unset.
   *
   * @throws IOException if the body is not such a message; the client gets the text, with a 400
   */
  Message read(ByteString body, Message prototype) throws IOException;

  /** Returns a response's bytes. A failure comes as a dynamic {@code google.rpc.Status}. */
  ByteString write(Message message) throws IOException;
}
