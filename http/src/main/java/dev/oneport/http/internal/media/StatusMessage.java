package dev.oneport.http.internal.media;

import com.google.protobuf.Any;
import com.google.protobuf.AnyProto;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Label;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.http.Envelope;
import dev.oneport.protocol.RpcException;

/** Failures as {@code google.rpc.Status}, described here so that users need no jar for it. */
final class StatusMessage {
  private static final Descriptor TYPE = describe();

  private StatusMessage() {}

  static Message of(RpcException error) {
    return DynamicMessage.newBuilder(TYPE)
        .setField(TYPE.findFieldByNumber(1), Envelope.STANDARD.errorCode(error))
        .setField(TYPE.findFieldByNumber(2), error.text())
        .setField(TYPE.findFieldByNumber(3), error.details())
        .build();
  }

  private static Descriptor describe() {
    DescriptorProto.Builder status =
        DescriptorProto.newBuilder()
            .setName("Status")
            .addField(field("code", 1, FieldDescriptorProto.Type.TYPE_INT32))
            .addField(field("message", 2, FieldDescriptorProto.Type.TYPE_STRING))
            .addField(
                field("details", 3, FieldDescriptorProto.Type.TYPE_MESSAGE)
                    .setLabel(Label.LABEL_REPEATED)
                    .setTypeName("." + Any.getDescriptor().getFullName()));
    FileDescriptorProto file =
        FileDescriptorProto.newBuilder()
            .setName("google/rpc/status.proto")
            .setPackage("google.rpc")
            .setSyntax("proto3")
            .addDependency(AnyProto.getDescriptor().getName())
            .addMessageType(status)
            .build();
    try {
      return FileDescriptor.buildFrom(file, new FileDescriptor[] {AnyProto.getDescriptor()})
          .getMessageTypes()
          .get(0);
    } catch (DescriptorValidationException e) {
      throw new AssertionError(e);
    }
  }

  private static FieldDescriptorProto.Builder field(
      String name, int number, FieldDescriptorProto.Type type) {
    return FieldDescriptorProto.newBuilder()
        .setName(name)
        .setNumber(number)
        .setLabel(Label.LABEL_OPTIONAL)
        .setType(type);
  }
}
