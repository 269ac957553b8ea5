package dev.oneport.http.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.option.Lists;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What OpenAPI says of a route. It has no effect on routing or validation. Immutable.
 *
 * <pre>{@code
 * RouteDoc.of("Finds a user").withResponse(200, "The user", User.getDescriptor())
 * }</pre>
 */
public final class RouteDoc {
  /** Says nothing. */
  public static final RouteDoc NONE = new RouteDoc();

  /** In place of a status: any that is not listed. */
  public static final int OTHER_STATUS = 0;

  /** Where a parameter travels. */
  public enum In {
    /** In a variable of the path. */
    PATH,
    /** In the query. */
    QUERY,
    /** In a header. */
    HEADER,
    /** In a form or multipart body. */
    FORM
  }

  /** What a parameter holds. */
  public enum Type {
    /** Any text. */
    STRING,
    /** A whole number. */
    INTEGER,
    /** Any number. */
    NUMBER,
    /** {@code true} or {@code false}. */
    BOOLEAN,
    /** An uploaded file. */
    FILE
  }

  /**
   * One parameter.
   *
   * @param in where it travels
   * @param name its name
   * @param description what it means
   * @param type what it holds
   * @param required whether it must be sent
   * @param defaultValue what the handler assumes without it, or null
   */
  public record Param(
      In in,
      String name,
      String description,
      Type type,
      boolean required,
      @Nullable String defaultValue) {
    /** Returns a parameter of text, which is optional unless it is in the path. */
    public static Param of(In in, String name, String description) {
      return new Param(in, name, description, Type.STRING, in == In.PATH, null);
    }

    /** Returns a copy of another type. */
    public Param withType(Type other) {
      return new Param(in, name, description, other, required, defaultValue);
    }

    /** Returns a copy that must be sent. */
    public Param withRequired() {
      return new Param(in, name, description, type, true, defaultValue);
    }

    /** Returns a copy with a default. */
    public Param withDefault(String value) {
      return new Param(in, name, description, type, required, value);
    }
  }

  /**
   * One possible response.
   *
   * @param status its status, or {@link #OTHER_STATUS}
   * @param description when it is sent
   * @param model the message in its body, or null
   * @param headers what each of its headers means, by name
   */
  public record Response(
      int status, String description, @Nullable Descriptor model, Map<String, String> headers) {
    /** Checks the status and copies the headers. */
    public Response {
      if (status != OTHER_STATUS) {
        Checks.httpStatus(status);
      }
      headers = Collections.unmodifiableMap(new TreeMap<>(headers));
    }
  }

  // Written only between copy() and the return of the method that called it.
  private String summary = "";
  private String notes = "";
  private List<String> tags = List.of();
  private List<Param> params = List.of();
  private List<Response> responses = List.of();
  private @Nullable Descriptor body;
  private Map<String, String> extensions = Map.of();
  private boolean deprecated;

  private RouteDoc() {}

  /** Starts with a summary of one line. */
  public static RouteDoc of(String summary) {
    return NONE.copy(doc -> doc.summary = requireNonNull(summary, "summary"));
  }

  /** Returns a copy with a longer description. */
  public RouteDoc withNotes(String text) {
    return copy(doc -> doc.notes = requireNonNull(text, "text"));
  }

  /** Returns a copy that is listed under these tags instead of its group's name. */
  public RouteDoc withTags(String... names) {
    return copy(doc -> doc.tags = List.of(names));
  }

  /** Returns a copy with one more parameter. */
  public RouteDoc withParam(Param param) {
    return copy(doc -> doc.params = Lists.appended(params, param));
  }

  /** Returns a copy that names the message in a body which the handler parses itself. */
  public RouteDoc withBody(Descriptor model) {
    return copy(doc -> doc.body = requireNonNull(model, "model"));
  }

  /** Returns a copy with one more response, whose body is not a message. */
  public RouteDoc withResponse(int status, String description) {
    return withResponse(new Response(status, description, null, Map.of()));
  }

  /** Returns a copy with one more response, whose body is that message. */
  public RouteDoc withResponse(int status, String description, Descriptor model) {
    return withResponse(new Response(status, description, model, Map.of()));
  }

  /** Returns a copy with one more response. */
  public RouteDoc withResponse(Response response) {
    if (responses.stream().anyMatch(other -> other.status() == response.status())) {
      throw new IllegalArgumentException("The status " + response.status() + " is described twice");
    }
    return copy(doc -> doc.responses = Lists.appended(responses, response));
  }

  /** Returns a copy with a vendor extension, whose name starts with {@code x-}. */
  public RouteDoc withExtension(String name, String value) {
    if (!name.startsWith("x-")) {
      throw new IllegalArgumentException("An extension's name must start with x-, got " + name);
    }
    Map<String, String> more = new TreeMap<>(extensions);
    more.put(name, requireNonNull(value, "value"));
    return copy(doc -> doc.extensions = Collections.unmodifiableMap(more));
  }

  /** Returns a copy that is marked as deprecated. */
  public RouteDoc withDeprecated() {
    return copy(doc -> doc.deprecated = true);
  }

  /** Returns the summary, or the empty string. */
  public String summary() {
    return summary;
  }

  /** Returns the longer description, or the empty string. */
  public String notes() {
    return notes;
  }

  /** Returns the tags. */
  public List<String> tags() {
    return tags;
  }

  /** Returns the parameters in the order added. */
  public List<Param> params() {
    return params;
  }

  /** Returns the message given to {@link #withBody}, or null. */
  public @Nullable Descriptor body() {
    return body;
  }

  /** Returns the responses in the order added. */
  public List<Response> responses() {
    return responses;
  }

  /** Returns the vendor extensions. */
  public Map<String, String> extensions() {
    return extensions;
  }

  /** Returns whether the route is deprecated. */
  public boolean deprecated() {
    return deprecated;
  }

  private RouteDoc copy(Consumer<RouteDoc> change) {
    RouteDoc copy = new RouteDoc();
    copy.summary = summary;
    copy.notes = notes;
    copy.tags = tags;
    copy.params = params;
    copy.responses = responses;
    copy.body = body;
    copy.extensions = extensions;
    copy.deprecated = deprecated;
    change.accept(copy);
    return copy;
  }
}
