package dev.oneport.protocol.internal.config;

import dev.oneport.protocol.internal.text.Excerpt;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * A place in a configuration file, which may be absent. Whatever is wrong there throws an {@link
 * IllegalArgumentException} that names the file, the line and what is accepted. Immutable.
 *
 * <pre>{@code
 * ConfigNode client = ConfigFile.section(file, "client").withKeys("timeout", "filter");
 * client.get("timeout").ifPresent(ConfigNode::duration, builder::timeout);
 * }</pre>
 */
public final class ConfigNode {
  private final Path file;
  private final String path;
  private final int line;
  private final @Nullable Node node;

  ConfigNode(Path file, String path, int line, @Nullable Node node) {
    this.file = file;
    this.path = path;
    this.line = line;
    this.node = node;
  }

  /** Returns a key as the file spells it: {@code maxBodyBytes} is {@code max_body_bytes}. */
  public static String snakeCase(String key) {
    return Pattern.compile("(?<=[a-z0-9])[A-Z]")
        .matcher(key)
        .replaceAll(capital -> "_" + capital.group().toLowerCase(Locale.ROOT));
  }

  /** Returns whether the file has this key, with or without a value. */
  public boolean isPresent() {
    return node != null;
  }

  /** Returns this section, having checked that it has no other keys. */
  public ConfigNode withKeys(String... accepted) {
    return withKeys(List.of(accepted));
  }

  /** Returns this section, having checked that it has no other keys. */
  public ConfigNode withKeys(Collection<String> accepted) {
    for (Map.Entry<String, ConfigNode> entry : entries().entrySet()) {
      if (!accepted.contains(entry.getKey())) {
        throw new ConfigNode(file, path, entry.getValue().line, null)
            .unknown("key", entry.getKey(), accepted);
      }
    }
    return this;
  }

  /** Returns what this section has under a key, which may be absent. */
  public ConfigNode get(String key) {
    return entries().getOrDefault(key, new ConfigNode(file, pathOf(key), line, null));
  }

  /** Returns the items of a list. An absent or empty value has none. */
  public List<ConfigNode> items() {
    if (isEmpty()) {
      return List.of();
    }
    if (!(node instanceof SequenceNode sequence)) {
      throw expected("a list, as [a, b] or as lines that start with \"- \"");
    }
    List<ConfigNode> items = new ArrayList<>();
    for (Node item : sequence.getValue()) {
      items.add(at(path + "[" + items.size() + "]", item, item));
    }
    return items;
  }

  /** Returns whether the value is a list. */
  public boolean isList() {
    return node instanceof SequenceNode;
  }

  /** Returns a single value as text. */
  public String text() {
    return scalar("text");
  }

  /** Returns a file name, which is relative to the configuration file's folder. */
  public Path file() {
    String name = scalar("a file name");
    return checked(() -> file.toAbsolutePath().resolveSibling(name));
  }

  /** Returns true or false, also from yes, no, on and off. */
  public boolean bool() {
    return parse("true or false", Scalars::bool);
  }

  /** Returns a whole number. */
  public long number() {
    return parse("a whole number", Scalars::number);
  }

  /** Returns a whole number that fits an int. */
  public int integer() {
    long number = number();
    if (number != (int) number) {
      throw error(number + " is out of range");
    }
    return (int) number;
  }

  /** Returns a number of bytes. */
  public long bytes() {
    return parse("a number of bytes, or a size such as 16KiB, 4MiB or 1GiB", Scalars::bytes);
  }

  /** Returns a time. A bare number counts milliseconds. */
  public Duration duration() {
    return parse("milliseconds, or a time such as 500ms, 1.5s, 10m or 1h", Scalars::duration);
  }

  /** Returns what {@code parser} makes of a single value; null from it means a wrong one. */
  public <T> T parse(String accepted, Function<String, @Nullable T> parser) {
    String text = scalar(accepted);
    T value = checked(() -> Optional.ofNullable(parser.apply(text))).orElse(null);
    if (value == null) {
      throw expected(accepted);
    }
    return value;
  }

  /** Hands the value to a setter if the key is there. The setter's complaint gets this line. */
  public <T> void ifPresent(Function<ConfigNode, T> reader, Consumer<? super T> setter) {
    applyTo(
        setter,
        reader,
        (same, value) -> {
          same.accept(value);
          return same;
        });
  }

  /** As {@link #ifPresent}, for options that are immutable. */
  public <O, T> O applyTo(O options, Function<ConfigNode, T> reader, BiFunction<O, T, O> with) {
    if (!isPresent()) {
      return options;
    }
    T value = reader.apply(this);
    return checked(() -> with.apply(options, value));
  }

  /** Runs a step that uses this value, and puts this line on its IllegalArgumentException. */
  public <T> T checked(Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the exception for a fault at this place. */
  public IllegalArgumentException error(String text) {
    return ConfigFile.error(file, line, path.isEmpty() ? text : path + ": " + text);
  }

  /** Returns the exception for a name, of a {@code kind} such as "filter", that nothing has. */
  public IllegalArgumentException unknown(String kind, String name, Collection<String> accepted) {
    String choices =
        accepted.isEmpty() ? "there is none" : "accepted: " + String.join(", ", accepted);
    return error("unknown " + kind + " " + quoted(name) + "; " + choices);
  }

  /** Returns the exception for something that {@code first} has already said. */
  public IllegalArgumentException repeats(ConfigNode first, String name) {
    return error(quoted(name) + " is already on line " + first.line + "; remove one");
  }

  private Map<String, ConfigNode> entries() {
    if (isEmpty()) {
      return Map.of();
    }
    if (!(node instanceof MappingNode mapping)) {
      throw expected("lines of the form \"key: value\"");
    }
    Map<String, ConfigNode> entries = new LinkedHashMap<>();
    for (NodeTuple tuple : mapping.getValue()) {
      ConfigNode keyNode = at(path, tuple.getKeyNode(), tuple.getKeyNode());
      String key = snakeCase(keyNode.scalar("a key"));
      ConfigNode first =
          entries.put(key, at(pathOf(key), tuple.getKeyNode(), tuple.getValueNode()));
      if (first != null) {
        throw keyNode.repeats(first, key);
      }
    }
    return entries;
  }

  private ConfigNode at(String childPath, Node place, Node value) {
    return new ConfigNode(file, childPath, ConfigFile.lineOf(place.getStartMark()), value);
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  private boolean isEmpty() {
    return node == null || node.getTag().equals(Tag.NULL);
  }

  private String scalar(String accepted) {
    if (isEmpty() || !(node instanceof ScalarNode scalar)) {
      throw expected(accepted);
    }
    if (scalar.getValue().indexOf(0xFFFD) >= 0) {
      throw error("the text is not valid UTF-8; save the file as UTF-8");
    }
    if (!scalar.getTag().getValue().startsWith(Tag.PREFIX)
        && !scalar.getTag().equals(Tag.ENV_TAG)) {
      throw error("the tag " + quoted(scalar.getTag().getValue()) + " has no meaning here");
    }
    return scalar.getValue();
  }

  private IllegalArgumentException expected(String accepted) {
    String given;
    if (isEmpty()) {
      given = "nothing";
    } else if (node instanceof ScalarNode scalar) {
      given = quoted(scalar.getValue());
    } else {
      given = isList() ? "a list" : "a section";
    }
    return error("expected " + accepted + ", got " + given);
  }

  /** Shows the spaces that text pasted from a page has, and that YAML does not count as such. */
  private static String quoted(String text) {
    return '"'
        + Pattern.compile("[\\p{Zs}\\p{Cf}&&[^ ]]")
            .matcher(Excerpt.of(text, 80))
            .replaceAll(unseen -> String.format("<U+%04X>", unseen.group().codePointAt(0)))
        + '"';
  }
}
