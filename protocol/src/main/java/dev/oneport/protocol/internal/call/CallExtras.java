package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What few calls have, kept apart so that a plain call stays small. */
final class CallExtras {
  // The handler's.
  @Nullable Metadata requestMetadata;
  @Nullable Metadata responseMetadata;
  @Nullable Metadata responseTrailers;
  @Nullable Map<AttributeKey<?>, Object> attributes;
  @Nullable RpcException failure;
  boolean responseChecksum;

  volatile @Nullable String requestId;

  final Signal cancelled;
  final Signal draining;
  final Signal over;

  CallExtras(Executor loop) {
    cancelled = new Signal(loop);
    draining = new Signal(loop);
    over = new Signal(loop);
  }
}
