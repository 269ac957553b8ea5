package dev.oneport.restful.internal.template;

import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.PercentCoding;
import dev.oneport.restful.internal.template.PathTemplate.Variable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A raw path cut at its slashes, no further than any template can look. Confined to one call. */
final class Segments {
  private final String path;
  private final int[] starts; // One more than there are segments: where the next would start.
  private final @Nullable String[] decoded;
  private final int count;

  /** Cuts off at most {@code limit} segments of {@code path}, which starts with a slash. */
  Segments(String path, int limit) {
    this.path = path;
    starts = new int[limit + 1];
    decoded = new String[limit];
    starts[0] = 1;
    int cut = 0;
    while (cut < limit && starts[cut] <= path.length() && path.length() > 1) {
      int slash = path.indexOf('/', starts[cut]);
      starts[++cut] = (slash < 0 ? path.length() : slash) + 1;
    }
    count = cut;
  }

  int count() {
    return count;
  }

  boolean isEmpty(int index) {
    return starts[index + 1] - starts[index] == 1;
  }

  /** Returns the decoded segment; see {@link #decodeOrEmpty}. */
  String decoded(int index) {
    String segment = decoded[index];
    if (segment == null) {
      segment = decodeOrEmpty(path.substring(starts[index], starts[index + 1] - 1));
      decoded[index] = segment;
    }
    return segment;
  }

  /**
   * Broken text decodes to nothing, which equals no literal. It is not yet an error, because the
   * path may be meant for a brpc mapping, and those take any bytes.
   */
  static String decodeOrEmpty(String raw) {
    try {
      return PercentCoding.decodePath(raw);
    } catch (BindingException e) {
      return "";
    }
  }

  /** Returns the value of each variable of a template that matched. */
  List<String> capture(PathTemplate template) {
    String unused = PercentCoding.decodePath(path); // Checks uncaptured segments too.
    List<Variable> variables = template.variables();
    String[] values = new String[variables.size()];
    for (int i = 0; i < values.length; i++) {
      Variable variable = variables.get(i);
      values[i] = value(variable, template.atoms().get(variable.end() - 1).takesRest());
    }
    return List.of(values);
  }

  private String value(Variable variable, boolean takesRest) {
    if (variable.start() == count) {
      return "";
    }
    if (!takesRest && variable.end() == variable.start() + 1) {
      return decoded(variable.start());
    }
    int end = takesRest ? path.length() : starts[variable.end()] - 1;
    return PercentCoding.decodePathKeepingSlashes(path.substring(starts[variable.start()], end));
  }
}
