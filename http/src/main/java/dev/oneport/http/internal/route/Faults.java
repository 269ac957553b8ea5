package dev.oneport.http.internal.route;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.restful.internal.BindingException;

/** Gives the errors of the path and query parsers their place in the error table. */
public final class Faults {
  private Faults() {}

  public static RpcException of(BindingException fault) {
    return new RpcException(ErrorCode.BAD_REQUEST, String.valueOf(fault.getMessage()));
  }
}
