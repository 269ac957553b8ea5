package dev.oneport.pages.internal.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Builds HTML in which text stays text: content and attribute values are always escaped, and only
 * the names of tags and attributes, which are constants, are not. Not thread-safe.
 *
 * <p>Attributes are names and values that alternate. A null value leaves the attribute out.
 */
public final class Html {
  private final StringBuilder out = new StringBuilder(8192);
  private final Deque<String> openTags = new ArrayDeque<>();
  private final String pagesRoot;

  /** {@code pagesRoot} leads from this page to the pages' prefix, and ends in a slash. */
  public Html(String pagesRoot) {
    this.pagesRoot = pagesRoot;
  }

  /** Returns text as one segment of a path, or as a query value. */
  public static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  /** Returns the URL of a path below the pages' prefix. */
  public String url(String path) {
    return pagesRoot + path;
  }

  public Html open(String tag, @Nullable String... attributes) {
    openTags.push(tag);
    return single(tag, attributes);
  }

  /** Closes the innermost open element. */
  public Html close() {
    out.append("</").append(openTags.pop()).append('>');
    return this;
  }

  /** Writes an element that has no end tag. */
  public Html single(String tag, @Nullable String... attributes) {
    out.append('<').append(tag);
    for (int i = 0; i < attributes.length; i += 2) {
      String value = attributes[i + 1];
      if (value != null) {
        out.append(' ').append(attributes[i]).append("=\"");
        text(value).out.append('"');
      }
    }
    out.append('>');
    return this;
  }

  public Html element(String tag, String text, @Nullable String... attributes) {
    return open(tag, attributes).text(text).close();
  }

  /** Writes a link to a path below the pages' prefix. */
  public Html link(String path, String text) {
    return element("a", text, "href", url(path));
  }

  /** Writes a value for people, a number with its unit. */
  public Html value(@Nullable Object value, Unit unit) {
    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      Unit.Amount amount = unit.amount(number.doubleValue());
      text(amount.digits());
      return amount.unit().isEmpty() ? this : element("small", amount.unit());
    }
    if (value instanceof Boolean yes) {
      return text(yes ? "yes" : "no");
    }
    return text(value == null || value instanceof Number ? "–" : Values.text(value));
  }

  public Html text(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '"' -> out.append("&quot;");
        case '\'' -> out.append("&#39;");
        default -> out.append(c);
      }
    }
    return this;
  }

  @Override
  public String toString() {
    return out.toString();
  }
}
