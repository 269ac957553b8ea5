package dev.oneport.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the harness needs from Linux: running tools, pinning, and reading {@code /proc}. */
final class Processes {
  /** {@code /proc} counts in hundredths of a second, whatever the kernel's own tick is. */
  private static final long NANOS_PER_TICK = 10_000_000;

  private Processes() {}

  /** Returns the path of a tool of the JDK that runs the harness. */
  static String jdkTool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  /** Runs a command to its end and returns its output. */
  static String run(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(String.join(" ", command) + " failed: " + output.strip());
    }
    return output;
  }

  /** Returns the CPU time of all threads that the process has had, user and kernel. */
  static long cpuNanos(long pid) {
    try {
      String stat = Files.readString(proc(pid, "stat"));
      String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
      return (Long.parseLong(fields[11]) + Long.parseLong(fields[12])) * NANOS_PER_TICK;
    } catch (IOException e) {
      throw new UncheckedIOException("the server has exited", e);
    }
  }

  /** Returns the ids of the process's JIT compiler threads; none if it is no JVM. */
  static List<Long> compilerThreads(long pid) throws IOException {
    List<Long> ids = new ArrayList<>();
    try (DirectoryStream<Path> threads = Files.newDirectoryStream(proc(pid, "task"))) {
      for (Path thread : threads) {
        if (readIfAlive(thread.resolve("comm")).contains("CompilerThre")) {
          ids.add(Long.parseLong(thread.getFileName().toString()));
        }
      }
    }
    return ids;
  }

  /** Returns the CPU time of the process's JIT compiler threads. */
  static long compilerNanos(long pid) throws IOException {
    long nanos = 0;
    for (long id : compilerThreads(pid)) {
      String stat = readIfAlive(proc(pid, "task/" + id + "/schedstat"));
      nanos += stat.isEmpty() ? 0 : Long.parseLong(stat.substring(0, stat.indexOf(' ')));
    }
    return nanos;
  }

  static long residentBytes(long pid) throws IOException {
    return Long.parseLong(find("VmRSS:\\s+(\\d+) kB", Files.readString(proc(pid, "status")))) << 10;
  }

  /** Returns the first group of the first match. */
  static String find(String regex, String text) throws IOException {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    if (!matcher.find()) {
      throw new IOException("Found no " + regex + " in: " + text);
    }
    return matcher.group(1);
  }

  private static Path proc(long pid, String file) {
    return Path.of("/proc", Long.toString(pid), file);
  }

  private static String readIfAlive(Path threadFile) {
    try {
      return Files.readString(threadFile);
    } catch (IOException threadHasEnded) {
      return "";
    }
  }
}
