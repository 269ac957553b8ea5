package dev.oneport.protocol.internal.codec;

import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonStyle;

/** The built-in encodings, within one set of limits. Immutable. */
public record Codecs(
    MessageCodec binary,
    JsonMessageCodec brpcJson,
    JsonMessageCodec standardJson,
    MessageCodec text) {

  /** {@code types} are what an {@code Any} may hold in JSON. */
  public static Codecs of(Limits limits, TypeRegistry types, ExtensionRegistry extensions) {
    JsonCodec json =
        JsonCodec.builder()
            .types(types)
            .extensions(extensions)
            .maxDepth((int) limits.get(Limit.MAX_NESTING))
            .build();
    return new Codecs(
        new BinaryCodec(limits, extensions),
        new JsonMessageCodec(json.withStyle(JsonStyle.BRPC), null),
        new JsonMessageCodec(json.withStyle(JsonStyle.STANDARD), null),
        new TextCodec(limits, extensions));
  }

  public static RpcException undecodable(Message prototype, String encoding, String reason) {
    return new RpcException(
        ErrorCode.BAD_REQUEST,
        "Cannot read "
            + prototype.getDescriptorForType().getFullName()
            + " from "
            + encoding
            + ": "
            + reason);
  }
}
