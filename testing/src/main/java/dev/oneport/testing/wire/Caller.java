package dev.oneport.testing.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.StringValue;
import java.io.IOException;

/** Makes blocking unary calls, one at a time, and never retries. */
public interface Caller extends AutoCloseable {
  /** Sends the bytes of a request, and tells the server the timeout unless that is 0. */
  Reply call(String method, ByteString request, int timeoutMillis) throws IOException;

  /** Sends a request whose field 1 is that text. */
  default Reply call(String method, String message) throws IOException {
    return call(method, StringValue.of(message).toByteString(), 0);
  }

  @Override
  void close() throws IOException;
}
