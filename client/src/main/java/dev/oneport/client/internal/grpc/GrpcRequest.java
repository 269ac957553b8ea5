package dev.oneport.client.internal.grpc;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.grpc.GrpcFrames;
import dev.oneport.http.internal.grpc.GrpcHeaders;
import dev.oneport.http.internal.grpc.GrpcTimeout;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.internal.codec.MessageCodec;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.ReadOnlyHttp2Headers;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;

/** {@code body} is the framed message, and null for a stream. */
record GrpcRequest(
    AsciiString path,
    HeaderList headers,
    @Nullable ByteBuf body,
    MessageCodec codec,
    Compression compression)
    implements Request {

  Http2Headers toHeaders(AsciiString scheme, AsciiString authority, long nanosLeft) {
    int count = headers.size();
    AsciiString[] pairs = new AsciiString[2 * count + (nanosLeft == 0 ? 0 : 2)];
    for (int i = 0; i < count; i++) {
      pairs[2 * i] = headers.name(i);
      pairs[2 * i + 1] = headers.value(i);
    }
    if (nanosLeft != 0) {
      pairs[2 * count] = GrpcHeaders.TIMEOUT;
      pairs[2 * count + 1] = GrpcTimeout.format(nanosLeft);
    }
    return ReadOnlyHttp2Headers.clientHeaders(
        false, HttpMethod.POST.asciiName(), path, scheme, authority, pairs);
  }

  @Override
  public int bytes() {
    return body == null ? 0 : body.readableBytes() - GrpcFrames.PREFIX_BYTES;
  }

  @Override
  public ByteBuf encode(Message message) {
    return GrpcFrames.encode(message, codec, compression);
  }

  @Override
  public void release() {
    ReferenceCountUtil.release(body);
  }
}
