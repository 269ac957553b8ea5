package dev.oneport.http.internal.grpc;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.MessageCodec;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import java.util.HashMap;
import java.util.Map;

/** One content type of gRPC: its codec, and the heads of its responses. Immutable. */
record GrpcFormat(MessageCodec codec, ResponseHead plainHead, ResponseHead gzipHead) {
  /** Returns the formats by what follows {@code application/grpc}. The subtypes are brpc's. */
  static Map<String, GrpcFormat> bySuffix(Codecs codecs) {
    Map<String, GrpcFormat> formats = new HashMap<>();
    Map.of(
            "", codecs.binary(),
            "+proto", codecs.binary(),
            "+json", codecs.brpcJson(),
            "+proto-json", codecs.standardJson(),
            "+proto-text", codecs.text())
        .forEach((suffix, codec) -> formats.put(suffix, of(suffix, codec)));
    return Map.copyOf(formats);
  }

  private static GrpcFormat of(String suffix, MessageCodec codec) {
    HeaderList plain =
        new HeaderList()
            .add(HttpHeaderNames.CONTENT_TYPE, GrpcHeaders.CONTENT_TYPE.concat(suffix))
            .add(GrpcHeaders.ACCEPT_ENCODING, GrpcHeaders.ENCODINGS);
    HeaderList gzip =
        new HeaderList().addAll(plain).add(GrpcHeaders.ENCODING, HttpHeaderValues.GZIP);
    return new GrpcFormat(codec, new ResponseHead(200, plain), new ResponseHead(200, gzip));
  }
}
