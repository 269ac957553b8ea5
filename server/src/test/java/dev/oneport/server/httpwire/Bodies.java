package dev.oneport.server.httpwire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Random;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okio.BufferedSink;

/** Request bodies for OkHttp. */
final class Bodies {
  /** Writes a body. */
  interface Source {
    void writeTo(BufferedSink sink) throws IOException;
  }

  private Bodies() {}

  static RequestBody of(String text) {
    return RequestBody.create(text.getBytes(UTF_8));
  }

  /** Returns a body of that declared length, or of none for -1. */
  static RequestBody streamed(long length, Source source) {
    return new RequestBody() {
      @Override
      public MediaType contentType() {
        return null;
      }

      @Override
      public long contentLength() {
        return length;
      }

      @Override
      public void writeTo(BufferedSink sink) throws IOException {
        source.writeTo(sink);
      }
    };
  }

  /** Sends {@code bytes} in pieces, each flushed. */
  static Source inPieces(byte[] bytes, int pieceBytes) {
    return sink -> {
      for (int at = 0; at < bytes.length; at += pieceBytes) {
        sink.write(bytes, at, Math.min(pieceBytes, bytes.length - at)).flush();
      }
    };
  }

  static byte[] random(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  static String json(String message) {
    return "{\"message\":\"" + message + "\"}";
  }
}
