package dev.oneport.http.middleware;

import dev.oneport.http.HttpReply;
import dev.oneport.protocol.Metadata;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets scripts of other origins call the server. Preflights are answered before routing, so they
 * need no OPTIONS route and no credentials. Other responses gain the CORS headers, errors too.
 * Immutable.
 *
 * <pre>{@code
 * Server.builder().middleware(Cors.allowOrigins("https://app.example.com").withCredentials())
 * }</pre>
 */
public final class Cors implements HttpMiddleware {
  private static final Pattern ORIGIN =
      Pattern.compile("[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\\[[0-9a-f:.]+])(:[0-9]+)?");
  private static final Pattern TOKEN = Pattern.compile("[\\w!#$%&'+.^`|~-]+");
  private static final String REQUEST_METHOD = "access-control-request-method";
  private static final String REQUEST_HEADERS = "access-control-request-headers";

  /** Browsers always allow these, whatever a preflight says. */
  private static final Set<String> SIMPLE_METHODS = Set.of("GET", "HEAD", "POST");

  // Written only between copy() and the return of the method that called it. Null allows any.
  private @Nullable Set<String> origins;
  private @Nullable List<String> methods;
  private @Nullable List<String> headers;
  private List<String> exposed = List.of();
  private Duration maxAge = Duration.ofMinutes(10);
  private boolean credentials;

  private Cors() {}

  /** Allows every origin, and so never credentials. */
  public static Cors allowAnyOrigin() {
    return new Cors();
  }

  /** Allows these origins, each as a browser sends it, such as {@code http://localhost:3000}. */
  public static Cors allowOrigins(String... origins) {
    if (origins.length == 0) {
      throw new IllegalArgumentException("CORS needs at least one origin, or allowAnyOrigin()");
    }
    Cors cors = new Cors();
    cors.origins = Stream.of(origins).map(Cors::checkedOrigin).collect(Collectors.toSet());
    return cors;
  }

  /** Returns a copy that allows only these methods besides GET, HEAD and POST, instead of any. */
  public Cors withMethods(String... allowed) {
    return copy(cors -> cors.methods = tokens(allowed, name -> name.toUpperCase(Locale.ROOT)));
  }

  /** Returns a copy that allows only these request headers, instead of any. */
  public Cors withHeaders(String... allowed) {
    return copy(cors -> cors.headers = tokens(allowed, Cors::lowerCase));
  }

  /** Returns a copy that lets scripts read these response headers too. */
  public Cors withExposedHeaders(String... names) {
    return copy(cors -> cors.exposed = tokens(names, Cors::lowerCase));
  }

  /** Returns a copy whose preflights a browser may remember this long, instead of ten minutes. */
  public Cors withMaxAge(Duration age) {
    if (age.isNegative()) {
      throw new IllegalArgumentException("CORS's max age must not be negative, got " + age);
    }
    return copy(cors -> cors.maxAge = age);
  }

  /**
   * Returns a copy that allows cookies and HTTP authentication.
   *
   * @throws IllegalArgumentException if any origin is allowed
   */
  public Cors withCredentials() {
    if (origins == null) {
      throw new IllegalArgumentException(
          "CORS credentials would let every site act as the user; name the origins with"
              + " allowOrigins");
    }
    return copy(cors -> cors.credentials = true);
  }

  @Override
  public void handle(Exchange exchange, Runnable next) {
    String origin = exchange.headers().get("origin");
    String method = exchange.headers().get(REQUEST_METHOD);
    if (origin != null && method != null && exchange.method().equals("OPTIONS")) {
      answerPreflight(exchange, origin, method);
      return;
    }
    exchange.onResponse(
        (status, response) -> {
          if (origins != null) {
            response.add("vary", "Origin"); // Also without one, or a cache would serve this to all.
          }
          if (grant(origin, response) && !exposed.isEmpty()) {
            response.set("access-control-expose-headers", String.join(", ", exposed));
          }
        });
    next.run();
  }

  private void answerPreflight(Exchange exchange, String origin, String method) {
    String asked = Objects.requireNonNullElse(exchange.headers().get(REQUEST_HEADERS), "");
    Metadata response =
        new Metadata()
            .add("vary", "Origin, Access-Control-Request-Method, Access-Control-Request-Headers");
    boolean granted = allowsMethod(method) && allowsHeaders(asked) && grant(origin, response);
    if (granted) {
      response.add(
          "access-control-allow-methods", methods == null ? method : String.join(", ", methods));
      if (!asked.isBlank()) {
        response.add("access-control-allow-headers", asked);
      }
      response.add("access-control-max-age", Long.toString(maxAge.toSeconds()));
    }
    exchange.respond(HttpReply.of(granted ? 204 : 403).withHeaders(response));
  }

  /** Adds the headers that let this origin read a response, and returns whether it may. */
  private boolean grant(@Nullable String origin, Metadata response) {
    if (origins == null) {
      response.set("access-control-allow-origin", "*");
      return true;
    }
    if (origin == null || !origins.contains(origin)) {
      return false;
    }
    response.set("access-control-allow-origin", origin);
    if (credentials) {
      response.set("access-control-allow-credentials", "true");
    }
    return true;
  }

  private boolean allowsMethod(String method) {
    return methods == null || methods.contains(method) || SIMPLE_METHODS.contains(method);
  }

  private boolean allowsHeaders(String asked) {
    List<String> allowed = headers;
    return allowed == null
        || Stream.of(asked.split(","))
            .allMatch(name -> name.isBlank() || allowed.contains(lowerCase(name.strip())));
  }

  private Cors copy(Consumer<Cors> change) {
    Cors copy = new Cors();
    copy.origins = origins;
    copy.methods = methods;
    copy.headers = headers;
    copy.exposed = exposed;
    copy.maxAge = maxAge;
    copy.credentials = credentials;
    change.accept(copy);
    return copy;
  }

  /** Browsers send an origin in lower case, and without its scheme's default port. */
  private static String checkedOrigin(String origin) {
    String lower = lowerCase(origin);
    if (!ORIGIN.matcher(lower).matches()) {
      throw new IllegalArgumentException(
          "A CORS origin is scheme://host[:port], with no path, slash or wildcard, got " + origin);
    }
    return lower.replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
  }

  private static List<String> tokens(String[] names, UnaryOperator<String> normalize) {
    for (String name : names) {
      if (!TOKEN.matcher(name).matches()) {
        throw new IllegalArgumentException(
            "CORS needs each method or header by its name, got \"" + name + "\"");
      }
    }
    return Stream.of(names).map(normalize).toList();
  }

  private static String lowerCase(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
