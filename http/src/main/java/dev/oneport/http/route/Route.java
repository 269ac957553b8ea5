package dev.oneport.http.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.internal.text.Lookups;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP method on one path of a {@link RouteGroup}. It is a method like any other, with the same
 * threads, limits, filters and statistics. Immutable.
 *
 * <pre>{@code
 * Route.get("/{id:[0-9]+}").handle(cntl -> find(cntl.httpRequest().pathParameters().get("id")))
 * }</pre>
 */
public final class Route {
  /** The attribute under which a filter finds the route of its call, and so its metadata. */
  public static final AttributeKey<Route> SELECTED = new AttributeKey<>("route");

  private static final Pattern METHOD = Pattern.compile("[A-Z][A-Z0-9_-]*");

  /** Serves a request, whose body is the controller's request attachment. It may block. */
  @FunctionalInterface
  public interface Action {
    /** Returns a message to send, or null if the response attachment is the body. */
    @Nullable Message handle(Controller controller) throws Exception;
  }

  /** As {@link Action}, but returns at once. */
  @FunctionalInterface
  public interface AsyncAction {
    /** Starts the call. The controller stays usable until the stage completes. */
    CompletionStage<? extends @Nullable Message> handle(Controller controller) throws Exception;
  }

  /** Decides whether a route takes a request that its path has matched. */
  @FunctionalInterface
  public interface Condition {
    /** Runs on an I/O thread, perhaps twice, and must neither block nor change anything. */
    boolean holds(Metadata headers, Map<String, List<String>> query);
  }

  private final String httpMethod;
  private final String path;
  private final String name;
  private final List<String> consumes;
  private final List<String> produces;
  private final List<Condition> conditions;
  private final MethodOptions options;
  private final RouteDoc doc;
  private final Map<String, Object> metadata;
  private final Message requestPrototype;
  private final Handler handler;

  private Route(Builder builder, Message requestPrototype, Handler handler) {
    httpMethod = builder.httpMethod;
    path = builder.path;
    name = builder.name;
    consumes = builder.consumes;
    produces = builder.produces;
    conditions = List.copyOf(builder.conditions);
    options = builder.options;
    doc = builder.doc;
    metadata = Map.copyOf(builder.metadata);
    this.requestPrototype = requireNonNull(requestPrototype, "prototype");
    this.handler = requireNonNull(handler, "handler");
  }

  /** Starts on a GET route, which also answers HEAD. */
  public static Builder get(String path) {
    return custom("GET", path);
  }

  /** Starts on a POST route. */
  public static Builder post(String path) {
    return custom("POST", path);
  }

  /** Starts on a PUT route. */
  public static Builder put(String path) {
    return custom("PUT", path);
  }

  /** Starts on a PATCH route. */
  public static Builder patch(String path) {
    return custom("PATCH", path);
  }

  /** Starts on a DELETE route. */
  public static Builder delete(String path) {
    return custom("DELETE", path);
  }

  /**
   * Starts on a route. The path, below its group's root, is made of literals, {@code {id}}, {@code
   * {id:regex}}, a final {@code {tail:*}} and a final {@code :verb}.
   */
  public static Builder custom(String httpMethod, String path) {
    if (!METHOD.matcher(httpMethod).matches()) {
      throw new IllegalArgumentException(
          "An HTTP method is one word in upper case, got \"" + httpMethod + "\"");
    }
    return new Builder(httpMethod, requireNonNull(path, "path"));
  }

  /** Returns the HTTP method. */
  public String httpMethod() {
    return httpMethod;
  }

  /** Returns the path below the group's root. */
  public String path() {
    return path;
  }

  /** Returns the name that statistics and OpenAPI use. */
  public String name() {
    return name;
  }

  /** Returns the request types that the route names itself. */
  public List<String> consumes() {
    return consumes;
  }

  /** Returns the response types that the route names itself. */
  public List<String> produces() {
    return produces;
  }

  /** Returns the conditions, which must all hold. */
  public List<Condition> conditions() {
    return conditions;
  }

  /** Returns the route's own settings and filters. */
  public MethodOptions options() {
    return options;
  }

  /** Returns the documentation. */
  public RouteDoc doc() {
    return doc;
  }

  /** Returns the free values that were attached for filters. */
  public Map<String, Object> metadata() {
    return metadata;
  }

  /** Returns the default instance of what the body is parsed into; an empty type if it is not. */
  public Message requestPrototype() {
    return requestPrototype;
  }

  /** Returns the handler. */
  public Handler handler() {
    return handler;
  }

  @Override
  public String toString() {
    return httpMethod + " " + path;
  }

  /** Collects a route's settings; giving the handler ends it. Not thread-safe. */
  public static final class Builder {
    private final String httpMethod;
    private final String path;
    private final List<Condition> conditions = new ArrayList<>();
    private final Map<String, Object> metadata = new HashMap<>();
    private String name;
    private List<String> consumes = List.of();
    private List<String> produces = List.of();
    private MethodOptions options = MethodOptions.DEFAULT;
    private RouteDoc doc = RouteDoc.NONE;

    private Builder(String httpMethod, String path) {
      this.httpMethod = httpMethod;
      this.path = path;
      name = Names.ofPath(httpMethod.toLowerCase(Locale.ROOT) + "/" + path);
    }

    /** Names the route, by default after its method and path, such as {@code get_id}. */
    public Builder name(String name) {
      this.name = Names.checked(name);
      return this;
    }

    /** Takes only requests of these types or ranges, in place of the group's. Others get 415. */
    public Builder consumes(String... mediaTypes) {
      consumes = Names.mediaTypes(mediaTypes);
      return this;
    }

    /**
     * Answers in one of these types, in place of the group's. A client that takes none gets 406.
     */
    public Builder produces(String... mediaTypes) {
      produces = Names.mediaTypes(mediaTypes);
      return this;
    }

    /** Adds a condition. Where it does not hold, the route does not exist. */
    public Builder when(Condition condition) {
      conditions.add(requireNonNull(condition, "condition"));
      return this;
    }

    /** Adds a filter, inside the group's and the earlier ones. */
    public Builder filter(ServerFilter filter) {
      return options(MethodOptions.DEFAULT.withFilter(filter));
    }

    /** Adds settings such as a timeout, a concurrency limit or progressive reading. */
    public Builder options(MethodOptions added) {
      options = added.within(options);
      return this;
    }

    /** Describes the route. */
    public Builder doc(RouteDoc doc) {
      this.doc = requireNonNull(doc, "doc");
      return this;
    }

    /** Attaches a value, which filters reach through {@link #SELECTED}. */
    public Builder metadata(String key, Object value) {
      metadata.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
      return this;
    }

    /** Returns the route, served by {@code action}. */
    public Route handle(Action action) {
      requireNonNull(action, "action");
      return handle(Empty.class, (controller, none) -> action.handle(controller));
    }

    /** Returns the route, whose body is parsed into a message of that generated class. */
    public <I extends Message> Route handle(Class<I> requestType, Handler.Unary<I> handler) {
      return new Route(this, prototypeOf(requestType), handler);
    }

    /** Returns the route, served by {@code action}. */
    public Route handleAsync(AsyncAction action) {
      requireNonNull(action, "action");
      return handleAsync(Empty.class, (controller, none) -> action.handle(controller));
    }

    /** Returns the route, whose body is parsed into a message of that generated class. */
    public <I extends Message> Route handleAsync(
        Class<I> requestType, Handler.UnaryAsync<I> handler) {
      return new Route(this, prototypeOf(requestType), handler);
    }

    private static Message prototypeOf(Class<? extends Message> type) {
      return Lookups.prototype(type, "take the body as the request attachment");
    }
  }
}
