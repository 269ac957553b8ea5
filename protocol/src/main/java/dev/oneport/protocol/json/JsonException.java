package dev.oneport.protocol.json;

/**
 * Input that is not valid JSON for its message type, or a message that has no JSON form.
 *
 * <p>The text names the field, the cause and, for input, the byte offset. It is one line that
 * repeats no value from the input, only the escaped start of keys and type names and one misplaced
 * character, so it is safe to log and to send to the peer.
 */
public final class JsonException extends RuntimeException {
  private static final long serialVersionUID = 1;

  JsonException(String message) {
    super(message);
  }
}
