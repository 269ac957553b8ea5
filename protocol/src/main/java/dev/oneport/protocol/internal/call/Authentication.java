package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.Metadata;
import java.net.SocketAddress;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Shows a call's credentials to the server's authenticator. */
final class Authentication implements Authenticator.Credentials {
  private final ServerCall call;

  private Authentication(ServerCall call) {
    this.call = call;
  }

  /** Gives the call its identity, or throws. */
  static void check(ServerCall call) throws Exception {
    try {
      call.identity =
          requireNonNull(call.server().authenticator()).authenticate(new Authentication(call));
    } finally {
      call.onVerdict(call.identity);
    }
    if (call.identity == null) {
      throw Refusals.UNAUTHENTICATED;
    }
  }

  @Override
  public ByteString data() {
    return call.credentials();
  }

  @Override
  public Metadata metadata() {
    return call.requestMetadata();
  }

  @Override
  public String protocol() {
    return call.protocol();
  }

  @Override
  public SocketAddress remoteAddress() {
    return call.remoteAddress();
  }

  @Override
  public @Nullable SSLSession sslSession() {
    return call.sslSession();
  }
}
