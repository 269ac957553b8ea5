package dev.oneport.examples.filters;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ServerFilter;
import java.util.concurrent.CompletionStage;

/** Tells each caller how long its call took, in a Server-Timing header or its like. */
public final class TimingFilter implements ServerFilter {
  @Override
  public CompletionStage<Message> filter(Controller cntl, Message request, Next next) {
    long start = System.nanoTime();
    return next.call(request)
        .whenComplete(
            (response, failure) -> {
              long millis = (System.nanoTime() - start) / 1_000_000;
              cntl.responseTrailers().add("server-timing", "app;dur=" + millis);
            });
  }
}
