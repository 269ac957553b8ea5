package dev.oneport.protocol.json.internal;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.netty.buffer.ByteBuf;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What HttpRule transcoding needs from a codec beyond whole messages. Thread-safe. Every method
 * borrows its buffer, and treats encodings and failures as the codec's own methods do.
 */
public interface HttpRuleJson {
  /** Reads a message that may lack required fields, as the path and query are still to come. */
  <M extends Message> M readPartial(ByteBuf json, @Nullable Charset declared, M prototype);

  /**
   * Reads a bare value into one top-level field of an otherwise empty, partial message. Empty input
   * sets nothing.
   */
  <M extends Message> M readField(
      ByteBuf json, @Nullable Charset declared, M prototype, FieldDescriptor field);

  /** Appends one top-level field as a bare value; an unset field is written as its default. */
  void writeField(Message message, FieldDescriptor field, ByteBuf out);

  /** Returns the key that a field is written under. */
  String key(FieldDescriptor field);

  /** Returns whether a repeated field is written as an object rather than an array. */
  boolean writesAsObject(FieldDescriptor field);

  /**
   * Returns the sorted proto-name paths of the fields that an object of {@code type} mentions, even
   * as null or zero. A path ends at a list, a map, an empty object, a well-known type or any value
   * that is not an object. Unknown keys and extensions give no path.
   */
  List<String> keyPaths(ByteBuf json, @Nullable Charset declared, Descriptor type);
}
