package dev.oneport.http;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.RpcException;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/**
 * One JSON shape for results and failures: {@code {"code":200,"data":{...},"error":""}} and {@code
 * {"code":5,"data":null,"error":"..."}}. Zero values are written inside it. Immutable.
 *
 * <p>It covers HttpRule routes, route groups, mapped paths and routing errors. Attachments, {@code
 * HttpBody}, other media types and the built-in pages are left alone.
 */
public final class Envelope {
  /** The shape above, with the real HTTP status. */
  public static final Envelope STANDARD = new Envelope();

  // Written only between copy() and the return of the method that called it.
  private List<String> keys = List.of("code", "data", "error");
  private int successCode = 200;
  private ToIntFunction<RpcException> errorCodes = Envelope::businessCodeOrGrpcStatus;
  private boolean alwaysOk;
  private boolean coversDefaultUrls;

  private Envelope() {}

  /** Returns a copy with other names for the three keys. */
  public Envelope withKeys(String code, String data, String error) {
    List<String> names = List.of(code, data, error);
    if (Set.copyOf(names).size() < names.size() || names.contains("details")) {
      throw new IllegalArgumentException(
          "An envelope needs three different keys other than details, got " + names);
    }
    return copy(envelope -> envelope.keys = names);
  }

  /** Returns a copy with another code for success, such as 0. */
  public Envelope withSuccessCode(int code) {
    return copy(envelope -> envelope.successCode = code);
  }

  /** Returns a copy that takes failures' codes from a function, which runs on I/O threads. */
  public Envelope withErrorCodes(ToIntFunction<RpcException> codes) {
    return copy(envelope -> envelope.errorCodes = requireNonNull(codes, "codes"));
  }

  /** Returns a copy that sends failures with the HTTP status 200. */
  public Envelope withAlwaysOk() {
    return copy(envelope -> envelope.alwaysOk = true);
  }

  /** Returns a copy that covers {@code /Service/Method} too, which RPC clients cannot read. */
  public Envelope withDefaultUrls() {
    return copy(envelope -> envelope.coversDefaultUrls = true);
  }

  /** Returns the key of the code. */
  public String codeKey() {
    return keys.get(0);
  }

  /** Returns the key of the result. */
  public String dataKey() {
    return keys.get(1);
  }

  /** Returns the key of a failure's text. */
  public String errorKey() {
    return keys.get(2);
  }

  /** Returns the code of a success. */
  public int successCode() {
    return successCode;
  }

  /** Returns a failure's code: by default its business code, or else its gRPC status. */
  public int errorCode(RpcException error) {
    return errorCodes.applyAsInt(error);
  }

  /** Returns whether failures have the HTTP status 200. */
  public boolean alwaysOk() {
    return alwaysOk;
  }

  /** Returns whether {@code /Service/Method} is wrapped too. */
  public boolean coversDefaultUrls() {
    return coversDefaultUrls;
  }

  private static int businessCodeOrGrpcStatus(RpcException error) {
    return error.brpcCode() != error.code().brpcCode()
        ? error.brpcCode()
        : error.code().grpcStatus();
  }

  private Envelope copy(Consumer<Envelope> change) {
    Envelope copy = new Envelope();
    copy.keys = keys;
    copy.successCode = successCode;
    copy.errorCodes = errorCodes;
    copy.alwaysOk = alwaysOk;
    copy.coversDefaultUrls = coversDefaultUrls;
    change.accept(copy);
    return copy;
  }
}
