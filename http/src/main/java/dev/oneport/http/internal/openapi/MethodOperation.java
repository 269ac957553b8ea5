package dev.oneport.http.internal.openapi;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.http.internal.media.RawBodies;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.restful.internal.binding.RuleBinder;
import java.util.List;

/** Describes a route to a protobuf method. */
final class MethodOperation {
  private MethodOperation() {}

  /** {@code parameters} holds the path's already. */
  static Node describe(
      HttpRoute route,
      boolean mayHaveBody,
      Parameters parameters,
      Schemas schemas,
      Responses responses) {
    RpcMethod rpc = route.method().rpc();
    Descriptor request = rpc.requestPrototype().getDescriptorForType();
    RuleBinder rule = route.rule();
    if (rule != null) {
      parameters.addQuery(request, rule);
    }
    Node operation =
        Node.of("tags", List.of(rpc.serviceName()))
            .with("summary", rpc.name())
            .withAny("deprecated", requireNonNull(rpc.descriptor()).getOptions().getDeprecated())
            .withAny("parameters", parameters.list());
    if (mayHaveBody && (rule == null || rule.readsBody())) {
      operation.with("requestBody", Node.of("content", requestContent(route, request, schemas)));
    }
    return operation.with(
        "responses",
        Node.of("200", Responses.response("Success", resultContent(route, schemas, responses)))
            .with("default", responses.failure()));
  }

  private static Node requestContent(HttpRoute route, Descriptor request, Schemas schemas) {
    RuleBinder rule = route.rule();
    if (route.takesAttachment() || (rule != null && RawBodies.isRaw(rule.bodyType()))) {
      return Responses.anyContent();
    }
    FieldDescriptor field = rule == null ? null : rule.bodyField();
    return Responses.content(
        MediaTypes.JSON, field == null ? schemas.of(request) : schemas.of(field));
  }

  private static Node resultContent(HttpRoute route, Schemas schemas, Responses responses) {
    RpcMethod rpc = route.method().rpc();
    if (route.sendsRawBody() || !(route.sendsMessage() || rpc.isServerStreaming())) {
      return Responses.anyContent();
    }
    FieldDescriptor field = route.responseField();
    Node schema = field == null ? schemas.of(rpc.responseType()) : schemas.of(field);
    Node content = rpc.isServerStreaming() ? responses.stream(schema) : responses.result(schema);
    if (route.rule() == null && rpc.responseType().getFields().isEmpty()) {
      content.addMissing(Responses.anyContent()); // Such a method usually writes an attachment.
    }
    return content;
  }
}
