package dev.oneport.http.internal.openapi;

import dev.oneport.http.Envelope;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.internal.media.MediaTypes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bodies of one dialect's results and failures. Confined. */
final class Responses {
  private static final String STATUS = "oneport.Status";
  private static final String FAILURE = "oneport.Failure";

  private final Dialect dialect;
  private final @Nullable Envelope envelope;
  private final Node components;

  Responses(Dialect dialect, Node components) {
    this.dialect = dialect;
    envelope = dialect.json().envelope();
    this.components = components;
  }

  /** Returns the content map of one media type. */
  static Node content(String mediaType, Node schema) {
    return Node.of(mediaType, Node.of("schema", schema));
  }

  /** Returns the content map of a body that only its handler knows. */
  static Node anyContent() {
    return Node.of("*/*", new Node());
  }

  static Node response(String description, Node content) {
    return Node.of("description", description).withAny("content", content);
  }

  /** Returns the content of a result, which is in the envelope if there is one. */
  Node result(Node schema) {
    Node wrapped = wrap(schema);
    boolean mayBeFailure = envelope != null && envelope.alwaysOk();
    return content(MediaTypes.JSON, mayBeFailure ? either(wrapped, failureSchema()) : wrapped);
  }

  /** Returns the content of a stream of results. The schema is that of one line. */
  Node stream(Node schema) {
    Node line =
        envelope != null
            ? either(wrap(schema), failureSchema())
            : object(Node.of("result", schema).with("error", failureSchema()), List.of());
    return content("application/x-ndjson", line)
        .with("text/event-stream", Node.of("schema", Node.type("string")));
  }

  /** Returns the response for any failure. */
  Node failure() {
    Node content =
        dialect.isRest() || envelope != null
            ? content(MediaTypes.JSON, failureSchema())
            : content("text/plain", Node.type("string"));
    if (dialect.options().errorHandler() != null) {
      content = anyContent();
    }
    Node code = Node.of("description", "brpc's error code").with("schema", Node.type("integer"));
    return response("A failure", content).with("headers", Node.of("x-bd-error-code", code));
  }

  private Node wrap(Node schema) {
    return envelope == null
        ? schema
        : enveloped(envelope, Node.type("integer").with("const", envelope.successCode()), schema);
  }

  private Node failureSchema() {
    String name = envelope == null ? STATUS : FAILURE;
    Node schema =
        envelope == null
            ? object(
                Node.of("code", Node.type("integer")).with("message", Node.type("string")),
                List.of("code", "message"))
            : enveloped(envelope, Node.type("integer"), Node.type("null"));
    schema.child("properties").with("details", Node.type("array").with("items", Schemas.any()));
    components.with(name, schema);
    return Schemas.reference(name);
  }

  private static Node enveloped(Envelope shape, Node code, Node data) {
    return object(
        Node.of(shape.codeKey(), code)
            .with(shape.dataKey(), data)
            .with(shape.errorKey(), Node.type("string")),
        List.of(shape.codeKey(), shape.dataKey(), shape.errorKey()));
  }

  private static Node object(Node properties, List<String> required) {
    return Node.type("object").with("properties", properties).withAny("required", required);
  }

  private static Node either(Node first, Node second) {
    return Node.of("anyOf", List.of(first, second));
  }
}
