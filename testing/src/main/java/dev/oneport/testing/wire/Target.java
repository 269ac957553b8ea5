package dev.oneport.testing.wire;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A service on a loopback port, and how to present oneself to it. */
public record Target(
    int port,
    String service,
    boolean tls,
    @Nullable String clientCertificate,
    Map<String, String> headers) {
  /** Returns a cleartext target, by the service's full name. */
  public static Target of(int port, String service) {
    return new Target(port, service, false, null, Map.of());
  }

  /** Returns a copy that uses TLS, with the test certificate of that name or with none. */
  public Target withTls(@Nullable String certificate) {
    return new Target(port, service, true, certificate, headers);
  }

  /** Returns a copy with a header. Over baidu_std, authorization is the authentication data. */
  public Target withHeader(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Target(port, service, tls, clientCertificate, more);
  }
}
