package dev.oneport.protocol.internal.service;

import dev.oneport.protocol.RpcService;
import java.util.Map;

/**
 * A service as one server runs it. Immutable.
 *
 * @param mappings its {@code PATH => method} items, or the empty string
 * @param methods by bare name, in declared order
 */
public record ServerService(
    RpcService rpc, String mappings, Map<String, ServerMethod> methods, boolean builtin) {
  public String fullName() {
    return rpc.descriptor().getFullName();
  }

  public String shortName() {
    return rpc.descriptor().getName();
  }
}
