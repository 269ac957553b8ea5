package dev.oneport.client.internal.grpc;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.CallHead;
import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.client.internal.transport.Wire;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.grpc.GrpcFrames;
import dev.oneport.http.internal.grpc.GrpcHeaders;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.MessageCodec;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.util.AsciiString;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Encodes gRPC requests, and decodes messages. Immutable. */
public final class GrpcWire implements Wire {
  private static final AsciiString REQUEST_ID = AsciiString.cached("x-request-id");
  private static final AsciiString USER_AGENT = AsciiString.cached("grpc-oneport");

  private final MessageCodec codec;
  private final Limits limits;

  public GrpcWire(Codecs codecs, Limits limits) {
    codec = codecs.binary();
    this.limits = limits;
  }

  @Override
  public String name() {
    return "grpc";
  }

  @Override
  public String applicationProtocol() {
    return ApplicationProtocolNames.HTTP_2;
  }

  @Override
  public Request prepare(CallHead head, @Nullable Message message) {
    Compression compression = head.compression();
    if (!head.attachment().isEmpty() || compression == Compression.SNAPPY) {
      throw new RpcException(
          ErrorCode.UNIMPLEMENTED,
          "gRPC has no "
              + (head.attachment().isEmpty() ? "snappy" : "attachments")
              + "; use baidu_std");
    }
    HeaderList headers = headers(head);
    String path = "/" + head.method().getService().getFullName() + "/" + head.method().getName();
    ByteBuf body = message == null ? null : GrpcFrames.encode(message, codec, compression);
    return new GrpcRequest(new AsciiString(path), headers, body, codec, compression);
  }

  private static HeaderList headers(CallHead head) {
    HeaderList headers =
        new HeaderList()
            .add(HttpHeaderNames.CONTENT_TYPE, GrpcHeaders.CONTENT_TYPE)
            .add(HttpHeaderNames.TE, HttpHeaderValues.TRAILERS)
            .add(GrpcHeaders.ACCEPT_ENCODING, GrpcHeaders.ENCODINGS);
    if (head.compression() != Compression.NONE) {
      boolean gzip = head.compression() == Compression.GZIP;
      headers.add(GrpcHeaders.ENCODING, gzip ? HttpHeaderValues.GZIP : HttpHeaderValues.DEFLATE);
    }
    try {
      if (head.metadata() != null) {
        GrpcHeaders.addMetadata(headers, head.metadata());
      }
      if (head.credentials() != null && headers.get(HttpHeaderNames.AUTHORIZATION) == null) {
        headers.addChecked("authorization", head.credentials());
      }
    } catch (RpcException e) { // The check is the server's, and speaks of a response.
      throw new RpcException(ErrorCode.BAD_REQUEST, e.text().replaceFirst("response", "request"));
    }
    String id = head.requestId();
    if (id != null && headers.get(REQUEST_ID) == null) {
      // It may be inherited from a protocol that allows any text, and must not fail the call.
      headers.addChecked(REQUEST_ID.toString(), Excerpt.of(id));
    }
    if (headers.get(HttpHeaderNames.USER_AGENT) == null) {
      headers.add(HttpHeaderNames.USER_AGENT, USER_AGENT);
    }
    return headers;
  }

  /** Borrows {@code bytes}. */
  Message decode(ByteBuf bytes, Compression compression, Message prototype) {
    return GrpcFrames.decode(
        bytes, compression, codec, prototype, limits, new MemoryBudget(limits));
  }

  Limits limits() {
    return limits;
  }

  @Override
  public Connection newConnection(
      Dialer dialer, InetSocketAddress address, Connection.Owner owner) {
    return new GrpcConnection(dialer, address, owner, this);
  }
}
