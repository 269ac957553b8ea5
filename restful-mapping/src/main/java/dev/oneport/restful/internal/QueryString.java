package dev.oneport.restful.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;

/** Splits and decodes a query, or an {@code application/x-www-form-urlencoded} body. */
public final class QueryString {
  /** One decoded pair. A name sent without {@code =} has an empty value. */
  public record Param(String name, String value) {}

  private QueryString() {}

  /**
   * Returns the pairs in the order sent, repeats included. Only {@code &} separates pairs, only the
   * first {@code =} ends a name, and empty pieces are dropped.
   *
   * @param rawQuery what follows the {@code ?}, one char per wire byte
   * @throws BindingException for a broken escape or bytes that are not UTF-8
   */
  public static List<Param> parse(String rawQuery) {
    List<Param> params = new ArrayList<>();
    forEach(rawQuery, (name, value) -> params.add(new Param(name, value)));
    return Collections.unmodifiableList(params);
  }

  /** Like {@link #parse}, but hands over each name and value in turn and keeps none of them. */
  public static void forEach(String rawQuery, BiConsumer<String, String> action) {
    int start = 0;
    while (start < rawQuery.length()) {
      int ampersand = rawQuery.indexOf('&', start);
      int end = ampersand < 0 ? rawQuery.length() : ampersand;
      if (end > start) {
        parsePair(rawQuery, start, end, action);
      }
      start = end + 1;
    }
  }

  private static void parsePair(
      String rawQuery, int start, int end, BiConsumer<String, String> action) {
    int nameEnd = start;
    while (nameEnd < end && rawQuery.charAt(nameEnd) != '=') {
      nameEnd++;
    }
    String name = PercentCoding.decodeQuery(rawQuery.substring(start, nameEnd));
    String rawValue = nameEnd == end ? "" : rawQuery.substring(nameEnd + 1, end);
    action.accept(name, PercentCoding.decodeQuery(rawValue));
  }
}
