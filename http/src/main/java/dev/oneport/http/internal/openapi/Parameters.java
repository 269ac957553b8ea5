package dev.oneport.http.internal.openapi;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.restful.internal.binding.RuleBinder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The path and query parameters of one operation. Confined. */
final class Parameters {
  /** A query can reach deeper, but a graph of messages has too many paths to list. */
  private static final int MAX_DEPTH = 3;

  private static final int MAX_LISTED = 500;

  private final Schemas schemas;
  private final List<Node> all = new ArrayList<>();

  Parameters(Schemas schemas) {
    this.schemas = schemas;
  }

  List<Node> list() {
    return all;
  }

  /** Adds a parameter and returns it. */
  Node add(String name, String in, String description, boolean required, Node schema) {
    Node parameter =
        Node.of("name", name)
            .with("in", in)
            .withAny("description", description)
            .withAny("required", required)
            .with("schema", schema);
    all.add(parameter);
    return parameter;
  }

  /**
   * Adds a path's parameters.
   *
   * @param listed the same shape under the names that the document has for it
   */
  void addPath(Place own, Place listed, @Nullable RuleBinder rule) {
    for (int i = 0; i < own.wildcards().size(); i++) {
      Place.Wildcard wildcard = own.wildcards().get(i);
      String name = listed.wildcards().get(i).name();
      boolean renamed = wildcard.variable() >= 0 && !name.equals(wildcard.name());
      Node schema =
          rule != null && wildcard.variable() >= 0
              ? schemas.of(rule.variableFields().get(wildcard.variable()))
              : Node.type("string").withAny("pattern", wildcard.pattern());
      String description =
          (renamed ? "Sets " + wildcard.name() + ". " : "") + wildcard.description();
      add(name, "path", description.strip(), true, schema);
    }
  }

  /** Adds the request's fields that a rule leaves to the query. */
  void addQuery(Descriptor request, RuleBinder rule) {
    if (!rule.rule().body().equals("*")) {
      Set<String> taken = new HashSet<>(List.of(rule.rule().body()));
      rule.template().variables().forEach(variable -> taken.add(variable.name()));
      addFields(request, "", "", taken, List.of(request));
    }
  }

  private void addFields(
      Descriptor type,
      String protoPrefix,
      String keyPrefix,
      Set<String> taken,
      List<Descriptor> trail) {
    for (FieldDescriptor field : type.getFields()) {
      String protoPath = protoPrefix + field.getName();
      // The binder knows both spellings, but not brpc's escapes.
      boolean camel = schemas.key(field).equals(field.getJsonName());
      String key = keyPrefix + (camel ? field.getJsonName() : field.getName());
      if (taken.contains(protoPath) || (trail.size() > 1 && all.size() >= MAX_LISTED)) {
        continue;
      }
      if (field.isMapField()) {
        FieldDescriptor value = field.getMessageType().findFieldByNumber(2);
        if (isText(value)) {
          Node schema = Node.type("object").with("additionalProperties", schemas.of(value));
          add(key, "query", "", false, schema).with("style", "deepObject").with("explode", true);
        }
      } else if (isText(field)) {
        add(key, "query", "", field.isRequired() && trail.size() == 1, schemas.of(field));
      } else if (!field.isRepeated() && canEnter(field.getMessageType(), trail)) {
        Descriptor inner = field.getMessageType();
        List<Descriptor> longer = Stream.concat(trail.stream(), Stream.of(inner)).toList();
        addFields(inner, protoPath + ".", key + ".", taken, longer);
      }
    }
  }

  private static boolean canEnter(Descriptor type, List<Descriptor> trail) {
    return trail.size() < MAX_DEPTH
        && !trail.contains(type)
        && !type.getFullName().startsWith("google.protobuf.");
  }

  private static boolean isText(FieldDescriptor field) {
    return field.getJavaType() != FieldDescriptor.JavaType.MESSAGE
        || Schemas.isText(field.getMessageType());
  }
}
