package dev.oneport.http.internal.route;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.Refusals;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.restful.internal.BindingException;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;

/** Gives the errors that arise while a request is routed their place in the error table. */
public final class Faults {
  private static final ThrottledLog LOG = new ThrottledLog(Faults.class);

  private Faults() {}

  /** Returns what the peer is told of a throw outside any call. An unexpected one is logged. */
  public static RpcException ofUsersCode(String what, Throwable thrown) {
    if (thrown instanceof RpcException meant) {
      return meant;
    }
    String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    LOG.warn("{} failed on request {}", what, id, thrown);
    return Refusals.internal(id);
  }

  public static RpcException of(BindingException fault) {
    return new RpcException(ErrorCode.BAD_REQUEST, String.valueOf(fault.getMessage()));
  }
}
