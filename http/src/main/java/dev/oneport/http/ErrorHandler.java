package dev.oneport.http;

import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * Words the failures of plain HTTP calls, those of routing, binding and limits included. It runs on
 * an I/O thread and must not block.
 */
@FunctionalInterface
public interface ErrorHandler {
  /**
   * Returns the reply, or null for the usual one.
   *
   * @param request the head only; its body cannot be read
   */
  @Nullable HttpReply handle(ServerHttpRequest request, RpcException error);
}
