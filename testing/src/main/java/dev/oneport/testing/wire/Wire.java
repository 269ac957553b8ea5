package dev.oneport.testing.wire;

import java.io.IOException;

/** The protocols that carry a unary call. */
public enum Wire {
  BAIDU_STD,
  HTTP1,
  HTTP2,
  GRPC;

  /** Opens a caller with a connection of its own. */
  public Caller connect(Target target) throws IOException {
    return switch (this) {
      case BAIDU_STD -> new BaiduCaller(target);
      case HTTP1, HTTP2 -> new HttpCaller(target, this == HTTP2);
      case GRPC -> new GrpcCaller(target);
    };
  }

  /** Makes one call on a new connection. */
  public Reply call(Target target, String method, String message) throws IOException {
    try (Caller caller = connect(target)) {
      return caller.call(method, message);
    }
  }

  /** Picks this protocol's spelling of an error. */
  public int code(int brpcCode, int httpStatus, int grpcStatus) {
    return this == BAIDU_STD ? brpcCode : this == GRPC ? grpcStatus : httpStatus;
  }
}
