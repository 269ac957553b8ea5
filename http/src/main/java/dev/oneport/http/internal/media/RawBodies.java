package dev.oneport.http.internal.media;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** {@code google.api.HttpBody}, known by its name so that users need no jar for it. */
public final class RawBodies {
  private static final int CONTENT_TYPE = 1;
  private static final int DATA = 2;

  private RawBodies() {}

  public static boolean isRaw(@Nullable Descriptor type) {
    return type != null && type.getFullName().equals("google.api.HttpBody");
  }

  public static String contentType(Message raw) {
    String type = (String) raw.getField(field(raw, CONTENT_TYPE));
    return type.isEmpty() ? MediaTypes.OCTETS : type;
  }

  /** Gives a copy of the payload. */
  public static ByteBuf data(Message raw) {
    return Buffers.copyOf((ByteString) raw.getField(field(raw, DATA)));
  }

  /** Borrows {@code data}. */
  static Message of(Message prototype, @Nullable CharSequence contentType, ByteBuf data) {
    return prototype
        .newBuilderForType()
        .setField(field(prototype, CONTENT_TYPE), contentType == null ? "" : contentType.toString())
        .setField(field(prototype, DATA), Buffers.toByteString(data))
        .build();
  }

  private static FieldDescriptor field(Message raw, int number) {
    return raw.getDescriptorForType().findFieldByNumber(number);
  }
}
