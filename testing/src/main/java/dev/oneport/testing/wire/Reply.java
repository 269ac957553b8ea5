package dev.oneport.testing.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.StringValue;
import java.io.IOException;

/** How a call ended: code 0 and a payload, or the protocol's own code and its text. */
public record Reply(int code, String text, ByteString payload) {
  static Reply success(byte[] payload) {
    return new Reply(0, "", ByteString.copyFrom(payload));
  }

  /** Returns the text in field 1 of the payload, or throws if the call failed. */
  public String message() throws IOException {
    if (code != 0) {
      throw new AssertionError("The call failed with " + code + ": " + text);
    }
    return StringValue.parseFrom(payload).getValue();
  }
}
