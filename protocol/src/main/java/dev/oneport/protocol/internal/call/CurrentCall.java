package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.Controller;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.Arrays;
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

  /** Returns whether a thread with this stack is inside a call's filters or its handler. */
  public static boolean isOn(StackTraceElement[] stack) {
    // Only what makes a call current runs them: the invocation, and each of its later steps.
    String invocation = Invocation.class.getName();
    return Arrays.stream(stack)
        .anyMatch(
            frame ->
                frame.getClassName().equals(invocation)
                    ? frame.getMethodName().equals("invoke")
                    : frame.getClassName().equals(invocation + "$Step"));
  }

  /** Returns the call that was current, to be put back afterwards. */
  static @Nullable ServerCall swap(@Nullable ServerCall call) {
    return CURRENT.getAndSet(call);
  }
}
