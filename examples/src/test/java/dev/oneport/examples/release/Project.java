package dev.oneport.examples.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The checkout that the tests run in. */
final class Project {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Set<String> UNPUBLISHED = Set.of("examples", "bench", "testing");

  private Project() {}

  /** Returns the files with that ending, outside build output and dot folders. */
  static List<Path> files(String ending) {
    List<Path> found = new ArrayList<>();
    collect(ROOT, ending, found);
    return found;
  }

  /** Returns the sources that make up the public API. */
  static List<Path> apiSources() {
    return files(".java").stream()
        .filter(file -> !UNPUBLISHED.contains(ROOT.relativize(file).getName(0).toString()))
        .filter(
            file ->
                file.toString().contains("/src/main/")
                    && !ROOT.relativize(file).toString().contains("/internal/"))
        .toList();
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void collect(Path folder, String ending, List<Path> found) {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        String name = entry.getFileName().toString();
        if (Files.isDirectory(entry) && !name.startsWith(".") && !name.equals("target")) {
          collect(entry, ending, found);
        } else if (name.endsWith(ending)) {
          found.add(entry);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
