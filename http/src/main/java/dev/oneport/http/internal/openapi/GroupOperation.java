package dev.oneport.http.internal.openapi;

import com.google.protobuf.Descriptors.Descriptor;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteDoc;
import dev.oneport.http.route.RouteGroup;
import java.util.List;
import java.util.Locale;

/** Describes a route of a group, from its media types and its {@link RouteDoc}. Confined. */
final class GroupOperation {
  private final RouteGroup group;
  private final Route route;
  private final RouteDoc doc;
  private final Schemas schemas;
  private final Responses responses;

  GroupOperation(RouteGroup group, Route route, Schemas schemas, Responses responses) {
    this.group = group;
    this.route = route;
    doc = route.doc();
    this.schemas = schemas;
    this.responses = responses;
  }

  /** {@code parameters} holds those of the path, which is {@code place}, already. */
  Node describe(Place place, boolean mayHaveBody, Parameters parameters) {
    doc.params().forEach(param -> add(param, place, parameters));
    Node operation =
        Node.of("tags", doc.tags().isEmpty() ? List.of(group.name()) : doc.tags())
            .withAny("summary", doc.summary())
            .withAny("description", doc.notes())
            .withAny("deprecated", doc.deprecated())
            .withAny("parameters", parameters.list());
    if (mayHaveBody) {
      operation.withAny("requestBody", new Node().withAny("content", requestContent()));
    }
    operation.with("responses", allResponses());
    doc.extensions().forEach(operation::with);
    return operation;
  }

  private static void add(RouteDoc.Param param, Place place, Parameters parameters) {
    if (param.in() == RouteDoc.In.QUERY || param.in() == RouteDoc.In.HEADER) {
      String in = param.in().name().toLowerCase(Locale.ROOT);
      parameters.add(param.name(), in, param.description(), param.required(), schemaOf(param));
    } else if (param.in() == RouteDoc.In.PATH) {
      for (int i = 0; i < place.wildcards().size(); i++) {
        if (place.wildcards().get(i).name().equals(param.name())) {
          Node listed = parameters.list().get(i).withAny("description", param.description());
          if (param.type() != RouteDoc.Type.STRING) {
            listed.with("schema", schemaOf(param));
          }
        }
      }
    }
  }

  private static Node schemaOf(RouteDoc.Param param) {
    if (param.type() == RouteDoc.Type.FILE) {
      return Node.type("string").with("format", "binary");
    }
    Node schema = Node.type(param.type().name().toLowerCase(Locale.ROOT));
    String text = param.defaultValue();
    if (text == null) {
      return schema;
    }
    boolean bare = text.matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?");
    return schema.with(
        "default", param.type() != RouteDoc.Type.STRING && bare ? new Node.Raw(text) : text);
  }

  private Node requestContent() {
    Descriptor bound = route.requestPrototype().getDescriptorForType();
    Descriptor model = bound.getFields().isEmpty() ? doc.body() : bound;
    List<RouteDoc.Param> form =
        doc.params().stream().filter(param -> param.in() == RouteDoc.In.FORM).toList();
    List<String> types = group.consumes(route);
    if (types.isEmpty() && model != null) {
      types = List.of(MediaTypes.JSON);
    } else if (types.isEmpty() && !form.isEmpty()) {
      boolean files = form.stream().anyMatch(param -> param.type() == RouteDoc.Type.FILE);
      types = List.of(files ? "multipart/form-data" : MediaTypes.FORM);
    }
    Node content = new Node();
    for (String type : types) {
      Node media = content.child(type);
      if (!form.isEmpty() && (type.equals(MediaTypes.FORM) || type.startsWith("multipart/"))) {
        media.with("schema", formSchema(form));
      } else if (model != null && type.endsWith("json")) {
        media.with("schema", schemas.of(model));
      }
    }
    return content;
  }

  private static Node formSchema(List<RouteDoc.Param> form) {
    Node properties = new Node();
    form.forEach(
        param ->
            properties.with(
                param.name(), schemaOf(param).withAny("description", param.description())));
    return Node.type("object")
        .with("properties", properties)
        .withAny(
            "required",
            form.stream().filter(RouteDoc.Param::required).map(RouteDoc.Param::name).toList());
  }

  private Node allResponses() {
    Node all = new Node();
    if (doc.responses().stream().noneMatch(one -> one.status() >= 200 && one.status() < 400)) {
      all.with("200", Responses.response("Success", produced()));
    }
    for (RouteDoc.Response documented : doc.responses()) {
      int status = documented.status();
      all.with(
          status == RouteDoc.OTHER_STATUS ? "default" : Integer.toString(status), of(documented));
    }
    all.addMissing(Node.of("default", responses.failure()));
    return all;
  }

  private Node of(RouteDoc.Response documented) {
    int status = documented.status();
    Descriptor model = documented.model();
    Node response;
    if (status == 204 || status == 304) {
      response = new Node();
    } else if (model != null) {
      response = Node.of("content", responses.result(schemas.of(model)));
    } else if (status >= 400 || status == RouteDoc.OTHER_STATUS) {
      response = responses.failure();
    } else {
      response = Node.of("content", produced());
    }
    documented
        .headers()
        .forEach(
            (name, meaning) ->
                response
                    .child("headers")
                    .with(
                        name, Node.of("description", meaning).with("schema", Node.type("string"))));
    return response.with("description", documented.description());
  }

  private Node produced() {
    List<String> types = group.produces(route);
    Node content = types.isEmpty() ? Responses.anyContent() : new Node();
    types.forEach(content::child);
    return content;
  }
}
