package dev.oneport.client;

/** What a {@link Channel} speaks. */
public enum ChannelProtocol {
  /** Apache brpc's protocol: unary calls, with attachments. */
  BAIDU_STD,
  /** gRPC: unary calls and streams. */
  GRPC
}
