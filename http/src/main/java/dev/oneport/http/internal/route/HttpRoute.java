package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.internal.media.RawBodies;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.internal.binding.MessageBinder;
import dev.oneport.restful.internal.binding.RuleBinder;
import dev.oneport.restful.internal.template.PathTemplate;
import org.jspecify.annotations.Nullable;

/** One way to reach a method over plain HTTP. Immutable. */
public final class HttpRoute {
  /** Stands for every HTTP method. */
  public static final String ANY_METHOD = "*";

  /** Where a route comes from. */
  public enum Kind {
    PAGE,
    DEFAULT_URL,
    MAPPING,
    RULE,
    GROUP
  }

  private final Kind kind;
  private final ServerMethod method;
  private final String httpMethod;
  private final String path;
  private final Dialect dialect;
  private final @Nullable PathTemplate template;
  private final @Nullable RuleBinder rule;
  private final @Nullable MessageBinder binder;
  private final @Nullable GroupRoute groupRoute;
  private final boolean takesAttachment;
  private final boolean sendsMessage;
  private final boolean sendsRawBody;

  private HttpRoute(
      Kind kind,
      ServerMethod method,
      String httpMethod,
      String path,
      Dialect dialect,
      @Nullable PathTemplate template,
      @Nullable RuleBinder rule,
      @Nullable MessageBinder binder,
      @Nullable GroupRoute groupRoute) {
    this.groupRoute = groupRoute;
    this.kind = kind;
    this.method = method;
    this.httpMethod = httpMethod;
    this.path = path;
    this.dialect = dialect;
    this.template = template;
    this.rule = rule;
    this.binder = binder;
    RpcMethod rpc = method.rpc();
    takesAttachment = rpc.requestPrototype().getDescriptorForType().getFields().isEmpty();
    // As in brpc, a response type without fields means no body, unless the client expects JSON.
    sendsMessage =
        !rpc.responseType().getFields().isEmpty()
            || (rpc.descriptor() != null && (rule != null || dialect.json().envelope() != null));
    FieldDescriptor field = rule == null ? null : rule.responseField();
    sendsRawBody =
        rule != null
            && (field == null
                ? RawBodies.isRaw(rpc.responseType())
                : !field.isRepeated()
                    && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                    && RawBodies.isRaw(field.getMessageType()));
  }

  static HttpRoute ofPage(ServerMethod method, String path, Dialect dialect) {
    return new HttpRoute(Kind.PAGE, method, ANY_METHOD, path, dialect, null, null, null, null);
  }

  static HttpRoute ofBrpc(
      Kind kind, ServerMethod method, String path, Dialect dialect, MessageBinder binder) {
    return new HttpRoute(kind, method, ANY_METHOD, path, dialect, null, null, binder, null);
  }

  static HttpRoute ofRule(ServerMethod method, RuleBinder binder, Dialect dialect) {
    HttpRule rule = binder.rule();
    return new HttpRoute(
        Kind.RULE,
        method,
        rule.method(),
        rule.path(),
        dialect,
        binder.template(),
        binder,
        null,
        null);
  }

  static HttpRoute ofGroup(
      ServerMethod method, GroupRoute member, Dialect dialect, MessageBinder binder) {
    PathTemplate template = PathTemplate.ofRoute(member.group().root(), member.route().path());
    String httpMethod = member.route().httpMethod();
    return new HttpRoute(
        Kind.GROUP,
        method,
        httpMethod,
        template.toString(),
        dialect,
        template,
        null,
        binder,
        member);
  }

  public Kind kind() {
    return kind;
  }

  public ServerMethod method() {
    return method;
  }

  /** Returns the HTTP method, or {@link #ANY_METHOD}. */
  public String httpMethod() {
    return httpMethod;
  }

  /** Returns the path, mapping or template as written; a default URL has the full name. */
  public String path() {
    return path;
  }

  public Dialect dialect() {
    return dialect;
  }

  /** Returns the style that {@code application/json} is written in. */
  public JsonStyle jsonStyle() {
    return dialect.json().style();
  }

  /** Returns the template of a rule or of a group's route, or null. */
  public @Nullable PathTemplate template() {
    return template;
  }

  /** Returns the group and the route, with their documentation, or null for other kinds. */
  public @Nullable GroupRoute groupRoute() {
    return groupRoute;
  }

  /** Returns the HttpRule, or null if the route has none. */
  public @Nullable RuleBinder rule() {
    return rule;
  }

  /** Returns the one field of the response that is sent, or null for all of it. */
  public @Nullable FieldDescriptor responseField() {
    return rule == null ? null : rule.responseField();
  }

  /** Returns whether the request has no fields, so that the body is its attachment. */
  public boolean takesAttachment() {
    return takesAttachment;
  }

  /** Returns whether the declared response is the body, when the handler writes no other. */
  public boolean sendsMessage() {
    return sendsMessage;
  }

  /** Returns whether what is sent is a {@code google.api.HttpBody}. */
  public boolean sendsRawBody() {
    return sendsRawBody;
  }

  /** Returns what binds forms and queries. Not for a page or a rule. */
  public MessageBinder binder() {
    return requireNonNull(binder);
  }

  @Override
  public String toString() {
    return httpMethod + " " + path + " of " + method;
  }
}
