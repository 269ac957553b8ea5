package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.LEGACY;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.TYPES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random messages, with protobuf's own JsonFormat as the judge of both directions. */
class JsonFormatAgreementTest {
  private static final JsonFormat.Parser PARSER = JsonFormat.parser().usingTypeRegistry(TYPES);

  static Stream<JsonStyle> styles() {
    return Stream.of(
        JsonStyle.STANDARD,
        JsonStyle.BRPC.withBrpcMaps(false), // JsonFormat knows only its own maps.
        JsonStyle.STANDARD.withDefaults(true).withRejectUnknownKeys(true),
        JsonStyle.BRPC.withBrpcMaps(false).withEnumsAsNumbers(true).withInt64AsStrings(true));
  }

  @ParameterizedTest
  @MethodSource("styles")
  void readsWhatJsonFormatWrites(JsonStyle style) throws IOException {
    JsonCodec codec = STANDARD.withStyle(style);
    for (Message message : messages(style)) {
      String json = printer(style).print(message);
      assertThat(codec.read(json, message)).as(json).isEqualTo(message);
    }
  }

  @ParameterizedTest
  @MethodSource("styles")
  void writesWhatJsonFormatWrites(JsonStyle style) throws IOException {
    JsonCodec codec = STANDARD.withStyle(style);
    JsonCodec quoting = codec.withStyle(style.withInt64AsStrings(true)); // As JsonFormat must.
    for (Message message : messages(style)) {
      String json = codec.toJson(message);
      assertThat(parse(json, message)).as(json).isEqualTo(message);
      assertThat(codec.read(json, message)).as(json).isEqualTo(message);
      assertThat(shape(quoting.toJson(message))).isEqualTo(shape(printer(style).print(message)));
    }
  }

  @ParameterizedTest
  @MethodSource("styles")
  void treatsDynamicMessagesLikeGeneratedOnes(JsonStyle style) throws IOException {
    JsonCodec codec = STANDARD.withStyle(style);
    for (Message message : messages(style)) {
      DynamicMessage dynamic =
          DynamicMessage.parseFrom(message.getDescriptorForType(), message.toByteString());
      String json = codec.toJson(dynamic);
      assertThat(json).isEqualTo(codec.toJson(message));
      assertThat(codec.read(json, dynamic).toByteString()).isEqualTo(message.toByteString());
    }
  }

  private static List<Message> messages(JsonStyle style) {
    RandomMessages random = new RandomMessages(style.hashCode());
    List<Message> messages = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      for (Message prototype : List.of(EVERYTHING, EVERYTHING, EVERYTHING, LEGACY, MODERN)) {
        messages.add(random.next(prototype));
      }
    }
    return messages;
  }

  private static JsonFormat.Printer printer(JsonStyle style) {
    JsonFormat.Printer printer = JsonFormat.printer().usingTypeRegistry(TYPES);
    printer = style.lowerCamelNames() ? printer : printer.preservingProtoFieldNames();
    printer = style.enumsAsNumbers() ? printer.printingEnumsAsInts() : printer;
    return style.defaults() ? printer.alwaysPrintFieldsWithNoPresence() : printer;
  }

  private static Message parse(String json, Message prototype) throws IOException {
    Message.Builder builder = prototype.newBuilderForType();
    PARSER.merge(json, builder);
    return builder.build();
  }

  /** The keys, strings and numbers of a document, free of its layout and escapes. */
  private static Message shape(String json) throws IOException {
    return parse(json, Struct.getDefaultInstance());
  }
}
