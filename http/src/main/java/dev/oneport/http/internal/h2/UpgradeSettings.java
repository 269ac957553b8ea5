package dev.oneport.http.internal.h2;

import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Settings;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Base64;

/** Reads the HTTP2-Settings header of an upgrade. */
final class UpgradeSettings {
  private UpgradeSettings() {}

  static Http2Settings parse(String header) throws Http2Exception {
    try {
      ByteBuffer entries = ByteBuffer.wrap(Base64.getUrlDecoder().decode(header.strip()));
      Http2Settings settings = new Http2Settings();
      while (entries.hasRemaining()) {
        settings.put(entries.getChar(), Long.valueOf(Integer.toUnsignedLong(entries.getInt())));
      }
      return settings;
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      throw Http2Exception.connectionError(
          Http2Error.PROTOCOL_ERROR, e, "The HTTP2-Settings header does not hold valid settings");
    }
  }
}
