package dev.oneport.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.oneport.bench.load.Generator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A running server. Closing it sends SIGTERM, so that a profiler inside can write its file. */
final class ServerProcess implements AutoCloseable {
  /** The demo and the peers print the first form, and brpc logs the second. */
  private static final Pattern SERVING =
      Pattern.compile("is serving on (?:127\\.0\\.0\\.1:|port=)(\\d+)\\D");

  private static final long START_NANOS = TimeUnit.SECONDS.toNanos(120);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final Contender server;
  private final Path log;
  private final Process process;
  private final int port;

  ServerProcess(Contender server, List<String> command, Path log) throws IOException {
    this.server = server;
    this.log = log;
    this.process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    this.port = awaitPort();
  }

  private int awaitPort() throws IOException {
    long start = System.nanoTime();
    while (process.isAlive() && System.nanoTime() - start < START_NANOS) {
      Matcher serving = SERVING.matcher(Files.readString(log, ISO_8859_1));
      if (serving.find()) {
        return Integer.parseInt(serving.group(1));
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    process.destroyForcibly();
    throw new IOException("it did not start; see " + log);
  }

  long pid() {
    return process.pid();
  }

  int port() {
    return port;
  }

  Generator newGenerator(Workload workload) throws IOException {
    return new Generator(port, workload.wire(), workload.tls());
  }

  long cpuNanos() {
    return Processes.cpuNanos(pid());
  }

  /**
   * Returns a JVM's live objects and direct buffers, since its resident size follows the collector
   * and the JIT; of any other server, the resident size.
   */
  long memoryBytes() throws IOException {
    if (!server.isJvm()) {
      return Processes.residentBytes(pid());
    }
    long heap =
        Long.parseLong(Processes.find("(?m)^Total\\s+\\d+\\s+(\\d+)", jcmd("GC.class_histogram")));
    // Direct buffers are booked under "Other", which is left out while it is empty.
    Matcher direct =
        Pattern.compile("Other \\(reserved=\\d+KB, committed=(\\d+)KB")
            .matcher(jcmd("VM.native_memory"));
    return heap + (direct.find() ? Long.parseLong(direct.group(1)) << 10 : 0);
  }

  private String jcmd(String command) throws IOException {
    return Processes.run(
        Processes.jdkTool("jcmd"), "-J-XX:TieredStopAtLevel=1", Long.toString(pid()), command);
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join().destroyForcibly();
  }
}
