package dev.oneport.protocol.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.internal.text.Excerpt;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Turns a file into a tree. It builds no objects from tags and looks up no variables. */
public final class ConfigFile {
  private static final int MAX_BYTES = 1 << 20;

  private ConfigFile() {}

  /**
   * Returns the file's {@code server} or {@code client} section, which may be absent.
   *
   * @throws UncheckedIOException if the file cannot be read
   * @throws IllegalArgumentException if it is not YAML, or has another section
   */
  public static ConfigNode section(Path file, String name) {
    ConfigNode root = new ConfigNode(file, "", 1, parse(file, decode(read(file))));
    return root.withKeys("server", "client").get(name);
  }

  static IllegalArgumentException error(Path file, int line, String text) {
    return new IllegalArgumentException(file + ":" + line + ": " + text);
  }

  static int lineOf(Optional<Mark> mark) {
    return mark.map(Mark::getLine).orElse(0) + 1;
  }

  private static byte[] read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException(file + ": a configuration file may have 1 MiB at most");
      }
      return bytes;
    } catch (IOException e) {
      String cause =
          e instanceof NoSuchFileException
              ? "no such file"
              : e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
      throw new UncheckedIOException(
          "Cannot read the configuration file " + file.toAbsolutePath() + ": " + cause, e);
    }
  }

  /**
   * Bytes of a legacy code page become U+FFFD, which does no harm in a comment and is refused in a
   * value.
   */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charsetOf(bytes));
    // Files that were joined have a byte-order mark at the start of each part.
    return text.replaceAll("\r\n?", "\n").replaceAll("(?m)^\\uFEFF+", "");
  }

  /** YAML 1.2, section 5.2: a byte-order mark, or else the zeros around a first ASCII character. */
  private static Charset charsetOf(byte[] bytes) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
    if (head.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (head.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (head.matches("(feff|00..).*")) {
      return StandardCharsets.UTF_16BE;
    }
    return head.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : UTF_8;
  }

  private static @Nullable Node parse(Path file, String text) {
    LoadSettings settings =
        LoadSettings.builder().setSchema(new CoreSchema()).setBufferSize(text.length() + 1).build();
    List<Node> documents = new ArrayList<>();
    try {
      new Compose(settings).composeAllFromString(text).forEach(documents::add);
    } catch (MarkedYamlEngineException e) {
      throw error(
          file, lineOf(e.getProblemMark()), "not valid YAML: " + describe(e) + oddSpace(text));
    } catch (ReaderException e) {
      throw error(
          file,
          lineAt(text, Math.max(text.indexOf(e.getCodePoint()), 0)),
          String.format("YAML does not allow the character U+%04X; remove it", e.getCodePoint()));
    } catch (YamlEngineException e) {
      throw new IllegalArgumentException(file + ": not valid YAML: " + e.getMessage(), e);
    } catch (StackOverflowError e) {
      throw new IllegalArgumentException(file + ": nested too deeply", e);
    }
    documents.removeIf(document -> document.getTag().equals(Tag.NULL));
    if (documents.size() > 1) {
      throw error(
          file,
          lineOf(documents.get(1).getStartMark()),
          "a second YAML document starts here; remove the --- above it");
    }
    return documents.isEmpty() ? null : documents.get(0);
  }

  /** Text pasted from a page has these, and the parser trips over them only a line later. */
  private static String oddSpace(String text) {
    Matcher space = Pattern.compile("(?m)^[^#\n]*?[\\p{Zs}&&[^ ]]").matcher(text);
    return space.find()
        ? "; line "
            + lineAt(text, space.start())
            + " has a no-break or wide space; type a plain one"
        : "";
  }

  private static int lineAt(String text, int index) {
    return (int) text.chars().limit(index).filter(c -> c == '\n').count() + 1;
  }

  private static String describe(MarkedYamlEngineException e) {
    String problem = Excerpt.of(e.getProblem());
    if ((problem + e.getContext()).contains("alias")) {
      problem += "; quote text that starts with *";
    }
    return e.getContextMark().isEmpty() || e.getContext() == null
        ? problem
        : problem + " (" + e.getContext() + " from line " + lineOf(e.getContextMark()) + ")";
  }
}
