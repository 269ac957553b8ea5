package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.Controller;
import io.netty.util.concurrent.FastThreadLocal;
import org.jspecify.annotations.Nullable;

/**
 * The call whose filter or handler this thread is running, so that onward calls inherit from it.
 */
public final class CurrentCall {
  private static final FastThreadLocal<@Nullable ServerCall> CURRENT = new FastThreadLocal<>();

  private CurrentCall() {}

  public static @Nullable Controller get() {
    return CURRENT.get();
  }

  /** Returns the call that was current, to be put back afterwards. */
  static @Nullable ServerCall swap(@Nullable ServerCall call) {
    return CURRENT.getAndSet(call);
  }
}
