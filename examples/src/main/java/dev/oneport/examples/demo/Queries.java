package dev.oneport.examples.demo;

import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;

/** The query parameters of the demo's HTTP methods. */
final class Queries {
  static final int MAX_TEXT_BYTES = 64 << 20;

  private Queries() {}

  /** Returns a query parameter that must be a number from {@code least} to {@code most}. */
  static int number(Controller cntl, String name, int absent, int least, int most) {
    String text = cntl.httpRequest().queryParameter(name);
    if (text == null) {
      return absent;
    }
    long value = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new RpcException(
          ErrorCode.INVALID_ARGUMENT, name + " must be a number from " + least + " to " + most);
    }
    return (int) value;
  }
}
