package dev.oneport.protocol.json.internal.access;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Gives Oneport's other modules what {@link JsonCodec} keeps out of its public API. */
public final class CodecAccess {
  private static final MethodHandle HTTP_RULE = findHttpRule();

  private CodecAccess() {}

  /** Returns the HttpRule operations of a codec, in its style and with its settings. */
  public static HttpRuleJson httpRule(JsonCodec codec) {
    requireNonNull(codec, "codec");
    try {
      return (HttpRuleJson) HTTP_RULE.invokeExact(codec);
    } catch (Throwable e) {
      throw new LinkageError("JsonCodec.httpRule is a plain getter, yet it failed", e);
    }
  }

  private static MethodHandle findHttpRule() {
    try {
      return MethodHandles.privateLookupIn(JsonCodec.class, MethodHandles.lookup())
          .findVirtual(JsonCodec.class, "httpRule", MethodType.methodType(HttpRuleJson.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("JsonCodec.httpRule is missing; keep it when shrinking the jar", e);
    }
  }
}
