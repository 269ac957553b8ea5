package dev.oneport.http.route;

import dev.oneport.http.internal.form.HeaderValue;
import dev.oneport.http.internal.form.Multipart;
import dev.oneport.http.internal.media.BodyReader;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.internal.call.CallController;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.QueryString;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The fields and files of an {@code application/x-www-form-urlencoded} or {@code
 * multipart/form-data} body. It borrows the request's bytes, so it is valid until the handler ends.
 * Threading is the {@link Controller}'s.
 *
 * <p>The body is bounded by {@link Limit#MAX_BODY_BYTES} and {@link Limit#MAX_FORM_PARTS}. For
 * larger uploads, read the body progressively.
 */
public final class Form {
  /**
   * An uploaded file.
   *
   * @param fileName the client's name for it without any folder, and not to be trusted
   * @param contentType the type that the client declared
   * @param content lent until the handler ends; do not release it
   */
  public record File(String fileName, String contentType, ByteBuf content) {}

  private final Map<String, List<String>> fields = new LinkedHashMap<>();
  private final Map<String, List<File>> files = new LinkedHashMap<>();
  private final Limits limits;
  private int parts;

  private Form(Limits limits) {
    this.limits = limits;
  }

  /**
   * Parses the body of a route, or of a method whose request has no fields.
   *
   * @throws RpcException 415 if the body is not a form, 400 if it is broken, 413 if over a limit
   */
  public static Form of(Controller controller) {
    ServerHttpRequest request = controller.httpRequest();
    Form form = new Form(((CallController) controller).server().limits());
    HeaderValue type = HeaderValue.parse(Objects.requireNonNullElse(request.contentType(), ""));
    ByteBuf body = request.inflatedBody();
    if (type.value().equals("multipart/form-data")) {
      new Multipart(body, type.parameter("boundary"), form.limits).forEach(form::addPart);
    } else if (type.value().equals(MediaTypes.FORM)) {
      form.addEncoded(body, request.contentType());
    } else if (body.isReadable()) {
      throw new RpcException(
          ErrorCode.UNSUPPORTED_ENCODING,
          "The body must be application/x-www-form-urlencoded or multipart/form-data, not \""
              + Excerpt.of(type.value())
              + "\"");
    }
    return form;
  }

  /** Returns the text fields in the order sent. */
  public Map<String, List<String>> fields() {
    return Collections.unmodifiableMap(fields);
  }

  /** Returns the last value of a text field, or null. */
  public @Nullable String field(String name) {
    return last(fields.get(name));
  }

  /** Returns the files in the order sent, by their field's name. */
  public Map<String, List<File>> files() {
    return Collections.unmodifiableMap(files);
  }

  /** Returns the last file of a field, or null. */
  public @Nullable File file(String name) {
    return last(files.get(name));
  }

  private void addEncoded(ByteBuf body, @Nullable String contentType) {
    try {
      QueryString.forEach(
          BodyReader.formText(body, contentType),
          (name, value) -> {
            countPart();
            add(fields, name, value);
          });
    } catch (BindingException e) {
      throw new RpcException(ErrorCode.BAD_REQUEST, "The form is malformed: " + e.getMessage());
    }
  }

  private void addPart(Multipart.Part part) {
    countPart();
    String fileName = part.fileName();
    if (fileName == null) {
      add(fields, part.name(), part.text());
    } else if (!fileName.isEmpty() || part.content().isReadable()) { // Or no file was chosen.
      add(files, part.name(), new File(fileName, part.contentType(), part.content()));
    }
  }

  private void countPart() {
    if (++parts > limits.get(Limit.MAX_FORM_PARTS)) {
      throw new RpcException(
          ErrorCode.TOO_LARGE,
          "The form has more fields and files than "
              + limits.describe(Limit.MAX_FORM_PARTS)
              + "; send fewer or raise that setting");
    }
  }

  private static <T> void add(Map<String, List<T>> all, String name, T value) {
    all.computeIfAbsent(name, key -> new ArrayList<>(1)).add(value);
  }

  private static <T> @Nullable T last(@Nullable List<T> values) {
    return values == null ? null : values.get(values.size() - 1);
  }
}
