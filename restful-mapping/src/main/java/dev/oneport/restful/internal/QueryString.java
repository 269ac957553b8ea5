package dev.oneport.restful.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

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
    int start = 0;
    while (start < rawQuery.length()) {
      int ampersand = rawQuery.indexOf('&', start);
      int end = ampersand < 0 ? rawQuery.length() : ampersand;
      if (end > start) {
        params.add(parsePair(rawQuery, start, end));
      }
      start = end + 1;
    }
    return Collections.unmodifiableList(params);
  }

  private static Param parsePair(String rawQuery, int start, int end) {
    int nameEnd = start;
    while (nameEnd < end && rawQuery.charAt(nameEnd) != '=') {
      nameEnd++;
    }
    String name = PercentCoding.decodeQuery(rawQuery.substring(start, nameEnd));
    String rawValue = nameEnd == end ? "" : rawQuery.substring(nameEnd + 1, end);
    return new Param(name, PercentCoding.decodeQuery(rawValue));
  }
}
