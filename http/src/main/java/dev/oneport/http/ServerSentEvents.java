package dev.oneport.http;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpResponse;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A {@code text/event-stream} response, which may outlive its handler. A draining server closes it.
 * Sending throws {@link RpcException} once it has stopped. Thread-safe.
 *
 * <p>The blocking forms wait while the reader is behind, and are not for I/O threads. After an
 * async form, send again only when its stage has completed.
 */
public final class ServerSentEvents implements AutoCloseable {
  private final ProgressiveAttachment body;

  private ServerSentEvents(ProgressiveAttachment body) {
    this.body = body;
  }

  /** Sends the response's head now. Call it from the handler, after setting any other headers. */
  public static ServerSentEvents start(Controller controller) {
    ServerHttpResponse response = controller.httpResponse();
    response.setContentType("text/event-stream");
    response.headers().set("cache-control", "no-cache").set("x-accel-buffering", "no");
    ProgressiveAttachment body = response.progressiveAttachment();
    body.closeOnDrain();
    body.flush();
    return new ServerSentEvents(body);
  }

  /** Sends an unnamed event. The client receives each kind of line break as a line feed. */
  public void send(String data) {
    send(null, null, data);
  }

  /**
   * Sends an event with a name, an id, or both.
   *
   * @throws IllegalArgumentException if the name or the id holds a line break or a NUL
   */
  public void send(@Nullable String event, @Nullable String id, String data) {
    body.write(event(event, id, data));
  }

  /** Sends a comment, which clients ignore and which keeps an idle connection open. */
  public void comment(String text) {
    body.write(block("", "", text));
  }

  /** As {@link #send(String)}, without waiting. */
  public CompletionStage<Void> sendAsync(String data) {
    return sendAsync(null, null, data);
  }

  /** As {@link #send(String, String, String)}, without waiting. */
  public CompletionStage<Void> sendAsync(@Nullable String event, @Nullable String id, String data) {
    return body.writeAsync(event(event, id, data));
  }

  /** As {@link #comment}, without waiting. */
  public CompletionStage<Void> commentAsync(String text) {
    return body.writeAsync(block("", "", text));
  }

  /** Runs {@code action} once when the stream has stopped for any reason. It must not block. */
  public void onStop(Runnable action) {
    body.onStop(action);
  }

  /** Ends the stream after what has been sent. */
  @Override
  public void close() {
    body.close();
  }

  private static ByteString event(@Nullable String event, @Nullable String id, String data) {
    return block(field("event", event) + field("id", id), "data", data);
  }

  private static String field(String name, @Nullable String value) {
    if (value == null) {
      return "";
    }
    if (value.chars().anyMatch(c -> c == '\n' || c == '\r' || c == 0)) {
      throw new IllegalArgumentException("The " + name + " field must be one line without NUL");
    }
    return name + ": " + value + "\n";
  }

  /** Repeats the field's name on each line, so that no text can start a field of its own. */
  private static ByteString block(String earlierFields, String name, String text) {
    String lines = text.replace("\r\n", "\n").replace('\r', '\n').replace("\n", "\n" + name + ": ");
    return ByteString.copyFromUtf8(earlierFields + name + ": " + lines + "\n\n");
  }
}
