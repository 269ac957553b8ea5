package dev.oneport.bench.peers;

import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import dev.oneport.examples.proto.SleepRequest;

/** What the demo's methods do, for the peers that parse their requests. */
final class DemoMethods {
  private DemoMethods() {}

  static EchoResponse echo(EchoRequest request) {
    return EchoResponse.newBuilder().setMessage(request.getMessage()).build();
  }

  /** Blocks. */
  static EchoResponse sleep(SleepRequest request) {
    try {
      Thread.sleep(request.getMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return EchoResponse.newBuilder().setMessage("slept").build();
  }
}
