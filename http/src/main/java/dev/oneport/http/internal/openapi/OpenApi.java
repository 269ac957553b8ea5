package dev.oneport.http.internal.openapi;

import dev.oneport.http.internal.route.GroupRoute;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.http.internal.route.UniqueNames;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.json.JsonStyle;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Writes the OpenAPI 3.1 document of a server's routes. */
public final class OpenApi {
  private static final Set<String> KNOWN_METHODS =
      Set.of("get", "put", "post", "delete", "options", "head", "patch", "trace");
  private static final Set<String> WITHOUT_BODY = Set.of("get", "head", "trace");

  private record Entry(HttpRoute route, Place place) {}

  /** Where OpenAPI has room for one operation and routes compete, routing's favourite is first. */
  private static final Comparator<Entry> PRECEDENCE =
      Comparator.comparing((Entry entry) -> !entry.route().dialect().isRest())
          .thenComparing(entry -> entry.place().spans())
          .thenComparing(entry -> entry.route().httpMethod().equals(HttpRoute.ANY_METHOD));

  private final Node paths = new Node();
  private final Node components = new Node();
  private final Map<String, Place> placesByShape = new HashMap<>();
  private final Map<JsonStyle, Schemas> schemasByStyle = new LinkedHashMap<>();
  private final Map<String, Node> tags = new TreeMap<>();
  private final Set<String> operationIds = new HashSet<>();

  private OpenApi() {}

  /**
   * Returns the document as JSON. It lists neither built-in methods nor those that read streams.
   */
  public static String document(List<HttpRoute> routes, String title, String version) {
    OpenApi api = new OpenApi();

    routes.stream()
        .filter(route -> !route.method().isBuiltin() && !route.method().rpc().isClientStreaming())
        .map(route -> new Entry(route, Place.of(route)))
        .sorted(PRECEDENCE)
        .forEach(api::add);
    api.schemasByStyle.values().forEach(Schemas::finish);
    return Node.of("openapi", "3.1.0")
        .with("info", Node.of("title", title).with("version", version))
        .withAny("tags", List.copyOf(api.tags.values()))
        .with("paths", api.paths)
        .with("components", Node.of("schemas", api.components))
        .toJson();
  }

  private void add(Entry entry) {
    HttpRoute route = entry.route();
    Place listed = placesByShape.computeIfAbsent(entry.place().shape(), shape -> entry.place());
    Node item = paths.child(listed.path());
    for (String method : methodsOf(route)) {
      Node operation = describe(entry, listed, !WITHOUT_BODY.contains(method));
      String key = KNOWN_METHODS.contains(method) ? method : "x-" + method;
      if (item.get(key) instanceof Node first) {
        mention(route, operation, first);
      } else {
        RpcMethod rpc = route.method().rpc();
        String service = rpc.serviceName().substring(rpc.serviceName().lastIndexOf('.') + 1);
        String id = (service + "_" + rpc.name()).replaceAll("\\W+", "_");
        item.with(key, operation.with("operationId", UniqueNames.claim(id, operationIds)));
      }
    }
  }

  /** A route for any method is listed under those that its callers will use. */
  private static List<String> methodsOf(HttpRoute route) {
    if (!route.httpMethod().equals(HttpRoute.ANY_METHOD)) {
      return List.of(route.httpMethod().toLowerCase(Locale.ROOT));
    }
    if (route.template() != null) {
      return List.of("get", "put", "post", "delete", "patch");
    }
    return route.takesAttachment() ? List.of("get", "post") : List.of("post");
  }

  private Node describe(Entry entry, Place listed, boolean mayHaveBody) {
    HttpRoute route = entry.route();
    Schemas schemas = schemasOf(route);
    Responses responses = new Responses(route.dialect(), components);
    Parameters parameters = new Parameters(schemas);
    parameters.addPath(entry.place(), listed, route.rule());
    GroupRoute member = route.groupRoute();
    if (member != null) {
      RouteGroup group = member.group();
      if (!group.description().isEmpty()) {
        tags.put(
            group.name(), Node.of("name", group.name()).with("description", group.description()));
      }
      return new GroupOperation(group, member.route(), schemas, responses)
          .describe(entry.place(), mayHaveBody, parameters);
    }
    return MethodOperation.describe(route, mayHaveBody, parameters, schemas, responses);
  }

  /** Notes a route that has no operation of its own, as {@code first} has its path and method. */
  private static void mention(HttpRoute route, Node operation, Node first) {
    String note =
        "Other requests of this shape reach " + route.method() + " at `" + route.path() + "`.";
    Object earlier = first.get("description");
    first.with("description", earlier == null ? note : earlier + "\n\n" + note);
    if (route.kind() == HttpRoute.Kind.GROUP) { // Such routes may differ only in media types.
      if (operation.get("requestBody") instanceof Node body) {
        first.child("requestBody").child("content").addMissing(body.child("content"));
      }
      if (operation.child("responses").get("200") instanceof Node success
          && first.child("responses").get("200") instanceof Node firstSuccess) {
        firstSuccess.child("content").addMissing(success.child("content"));
      }
    }
  }

  private Schemas schemasOf(HttpRoute route) {
    // A schema serves both directions, so it does not say which zero values are written.
    JsonStyle style = route.jsonStyle().withDefaults(false).withRejectUnknownKeys(false);
    String suffix = schemasByStyle.isEmpty() ? "" : "-brpc"; // REST routes come first.
    return schemasByStyle.computeIfAbsent(
        style, key -> new Schemas(route.dialect().json(), suffix, components));
  }
}
