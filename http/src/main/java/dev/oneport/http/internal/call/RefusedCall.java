package dev.oneport.http.internal.call;

import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.protocol.RpcException;

/** A request that reaches no method. Its body is never asked for. */
final class RefusedCall extends ExchangeCall {
  private final Routing.Refused refusal;

  RefusedCall(HttpExchange exchange, Routing.Refused refusal) {
    super(exchange, refusal);
    this.refusal = refusal;
  }

  @Override
  void open() {
    reject(refusal.error());
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Any other error is the authenticator's or a limit's.
  protected void sendError(RpcException error) {
    if (error == refusal.error() && refusal.headers() != null) {
      addHeaders(refusal.headers());
    }
    super.sendError(error);
  }

  @Override
  protected Message decodeRequest(Message prototype) {
    throw refusal.error();
  }

  @Override
  protected void encodeResponse(Message response) {
    throw refusal.error();
  }

  @Override
  protected void sendResponse() {
    sendError(refusal.error());
  }

  @Override
  protected void cleanUp() {}
}
