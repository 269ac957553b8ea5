package dev.oneport.protocol.json;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import dev.oneport.protocol.json.proto.Editions.Modern;
import dev.oneport.protocol.json.proto.Proto2;
import dev.oneport.protocol.json.proto.Proto2.Legacy;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import io.netty.buffer.Unpooled;
import java.nio.charset.Charset;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** The codecs and shorthands that the tests share. Their JSON has ' in place of ". */
final class Codecs {
  static final Everything EVERYTHING = Everything.getDefaultInstance();
  static final Legacy LEGACY = Legacy.getDefaultInstance();
  static final Modern MODERN = Modern.getDefaultInstance();
  static final TypeRegistry TYPES =
      TypeRegistry.newBuilder()
          .add(List.of(Everything.getDescriptor(), Legacy.getDescriptor(), Modern.getDescriptor()))
          .build();
  static final JsonCodec STANDARD =
      JsonCodec.builder().types(TYPES).extensions(extensions()).build();
  static final JsonCodec BRPC = STANDARD.withStyle(JsonStyle.BRPC);

  private Codecs() {}

  static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }

  static Everything read(String singleQuoted) {
    return read(singleQuoted, EVERYTHING);
  }

  static <M extends Message> M read(String singleQuoted, M prototype) {
    return STANDARD.read(json(singleQuoted), prototype);
  }

  static Everything read(byte[] json, Charset declared) {
    return STANDARD.read(Unpooled.wrappedBuffer(json), declared, EVERYTHING);
  }

  /** Returns the text of the JsonException that the call must throw. */
  static String failure(ThrowingCallable call) {
    return assertThatExceptionOfType(JsonException.class).isThrownBy(call).actual().getMessage();
  }

  private static ExtensionRegistry extensions() {
    ExtensionRegistry registry = ExtensionRegistry.newInstance();
    Proto2.registerAllExtensions(registry);
    return registry;
  }
}
