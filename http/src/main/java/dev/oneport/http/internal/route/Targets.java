package dev.oneport.http.internal.route;

import dev.oneport.protocol.RpcException;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.QueryString;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The two parts of a request target. */
public final class Targets {
  private Targets() {}

  public static String path(String target) {
    int mark = target.indexOf('?');
    return mark < 0 ? target : target.substring(0, mark);
  }

  public static String query(String target) {
    int mark = target.indexOf('?');
    return mark < 0 ? "" : target.substring(mark + 1);
  }

  /** Returns the decoded query, or throws {@link RpcException} if it is broken. */
  public static Map<String, List<String>> queryParameters(String target) {
    Map<String, List<String>> values = new LinkedHashMap<>();
    try {
      QueryString.forEach(
          query(target),
          (name, value) -> values.computeIfAbsent(name, key -> new ArrayList<>(1)).add(value));
    } catch (BindingException e) {
      throw Faults.of(e);
    }
    values.remove(""); // As in brpc.
    values.replaceAll((name, list) -> List.copyOf(list));
    return Collections.unmodifiableMap(values);
  }
}
