package dev.oneport.pages;

import dev.oneport.protocol.Controller;
import dev.oneport.protocol.RpcException;

/** Answers {@code /health} for as long as the server is not closing. Must be thread-safe. */
@FunctionalInterface
public interface HealthReporter {
  /**
   * Returns the text of the answer. To fail the check, throw an {@link RpcException} or set the
   * status of the controller's HTTP response. It runs on a thread of its own, and may block.
   */
  String report(Controller controller) throws Exception;
}
