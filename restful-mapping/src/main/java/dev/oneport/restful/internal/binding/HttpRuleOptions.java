package dev.oneport.restful.internal.binding;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.WireFormat;
import dev.oneport.restful.HttpRule;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Reads {@code google.api.http}, {@code trpc.api.http} and {@code trpc.v2.api.http}. The three are
 * the same on the wire and are read from the options' bytes, so it does not matter whether their
 * generated classes are present.
 */
public final class HttpRuleOptions {
  private static final int GOOGLE_API_HTTP = 72295728;
  private static final int TRPC_API_HTTP = 50201;
  private static final int TRPC_V2_API_HTTP = 1157;

  private static final int GET = 2;
  private static final int PUT = 3;
  private static final int POST = 4;
  private static final int DELETE = 5;
  private static final int PATCH = 6;
  private static final int BODY = 7;
  private static final int CUSTOM = 8;
  private static final int ADDITIONAL_BINDINGS = 11;
  private static final int RESPONSE_BODY = 12;
  private static final int CUSTOM_KIND = 1;
  private static final int CUSTOM_PATH = 2;

  private HttpRuleOptions() {}

  /**
   * Returns the method's rules, additional bindings among them, in the order declared and without
   * exact repeats. Empty if it has none.
   *
   * @throws IllegalArgumentException naming the method, if an option is malformed
   */
  public static List<HttpRule> read(MethodDescriptor method) {
    Set<HttpRule> rules = new LinkedHashSet<>();
    try {
      UnknownFieldSet options = UnknownFieldSet.parseFrom(method.getOptions().toByteString());
      for (int number : List.of(GOOGLE_API_HTTP, TRPC_API_HTTP, TRPC_V2_API_HTTP)) {
        // An option set field by field comes in pieces, and joining messages merges them.
        List<ByteString> pieces = options.getField(number).getLengthDelimitedList();
        if (!pieces.isEmpty() && !isAnotherOption(method.getFile(), number)) {
          for (ByteString additional : decode(ByteString.copyFrom(pieces), rules)) {
            if (!decode(additional, rules).isEmpty()) {
              throw new IllegalArgumentException(
                  "additional_bindings are nested; list them all in the outer rule");
            }
          }
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Bad HTTP option on method " + method.getFullName() + ": " + e.getMessage(), e);
    }
    return List.copyOf(rules);
  }

  /** Adds one rule to {@code rules}, and returns its additional bindings still encoded. */
  private static List<ByteString> decode(ByteString encoded, Collection<HttpRule> rules)
      throws IOException {
    HttpRule rule = null;
    ByteString custom = ByteString.empty();
    String body = "";
    String responseBody = "";
    List<ByteString> additional = new ArrayList<>();
    CodedInputStream in = encoded.newCodedInput();
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (WireFormat.getTagFieldNumber(tag)) {
        case GET -> rule = HttpRule.get(in.readString());
        case PUT -> rule = HttpRule.put(in.readString());
        case POST -> rule = HttpRule.post(in.readString());
        case DELETE -> rule = HttpRule.delete(in.readString());
        case PATCH -> rule = HttpRule.patch(in.readString());
        case CUSTOM -> custom = custom.concat(in.readBytes());
        case BODY -> body = in.readString();
        case RESPONSE_BODY -> responseBody = in.readString();
        case ADDITIONAL_BINDINGS -> additional.add(in.readBytes());
        default -> in.skipField(tag);
      }
    }
    if (!custom.isEmpty()) {
      UnknownFieldSet pattern = UnknownFieldSet.parseFrom(custom);
      rule = HttpRule.custom(lastString(pattern, CUSTOM_KIND), lastString(pattern, CUSTOM_PATH));
    }
    if (rule == null) {
      throw new IllegalArgumentException(
          "a rule has no path; set one of get, put, post, delete, patch and custom");
    }
    rules.add(rule.withBody(body).withResponseBody(responseBody));
    return additional;
  }

  private static String lastString(UnknownFieldSet fields, int number) {
    List<ByteString> values = fields.getField(number).getLengthDelimitedList();
    return values.isEmpty() ? "" : values.get(values.size() - 1).toStringUtf8();
  }

  /** tRPC's numbers are not reserved, so a user's own method option may have the same one. */
  private static boolean isAnotherOption(FileDescriptor file, int number) {
    List<FieldDescriptor> visible = new ArrayList<>();
    addExtensions(file.getExtensions(), file.getMessageTypes(), visible);
    file.getDependencies().forEach(imported -> addImported(imported, visible));
    return visible.stream()
        .filter(extension -> extension.getNumber() == number)
        .filter(e -> e.getContainingType().getFullName().equals("google.protobuf.MethodOptions"))
        .anyMatch(
            option ->
                option.getJavaType() != FieldDescriptor.JavaType.MESSAGE
                    || !option.getMessageType().getName().equals("HttpRule"));
  }

  private static void addImported(FileDescriptor file, List<FieldDescriptor> visible) {
    addExtensions(file.getExtensions(), file.getMessageTypes(), visible);
    file.getPublicDependencies().forEach(imported -> addImported(imported, visible));
  }

  private static void addExtensions(
      List<FieldDescriptor> extensions, List<Descriptor> scopes, List<FieldDescriptor> visible) {
    visible.addAll(extensions);
    scopes.forEach(scope -> addExtensions(scope.getExtensions(), scope.getNestedTypes(), visible));
  }
}
