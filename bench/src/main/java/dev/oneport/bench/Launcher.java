package dev.oneport.bench;

import dev.oneport.bench.peers.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts servers, each pinned and in a process of its own, and sees that none outlives the run. */
final class Launcher {
  private final Options options;
  private final Path directory;
  private final Path certificate;
  private final Path key;
  private boolean hasCertificate;

  /** Logs and the TLS key go to {@code directory}. */
  Launcher(Options options, Path directory) throws IOException {
    this.options = options;
    this.directory = Files.createDirectories(directory);
    this.certificate = directory.resolve("cert.pem");
    this.key = directory.resolve("key.pem");
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
  }

  /** Returns once the server listens. */
  ServerProcess start(Contender server, Workload workload) throws IOException {
    String cores = workload.serverCores() == 1 ? Integer.toString(options.serverCore) : bothCores();
    List<String> command = new ArrayList<>(List.of("taskset", "-c", cores));
    if (server.isJvm()) {
      command.addAll(List.of(Processes.jdkTool("java"), "-Xms1g", "-Xmx1g"));
      if (workload.kind == Workload.Kind.IDLE) {
        command.add("-XX:NativeMemoryTracking=summary");
      }
    }
    command.addAll(
        switch (server) {
          case ONEPORT, ONEPORT_NB, PREVIOUS, PREVIOUS_NB -> demoArguments(server, workload);
          case NETTY, VERTX, ARMERIA, GRPC -> peerArguments(server, workload);
          case BRPC ->
              List.of(options.program(server).toString(), "--port=0", "--listen_addr=127.0.0.1:0");
        });
    return new ServerProcess(server, command, directory.resolve(workload + "-" + server + ".log"));
  }

  /** Lets the JIT work on either core, which about halves the warm-up. It rests when we measure. */
  void unpinCompilers(ServerProcess server) throws IOException {
    for (long thread : Processes.compilerThreads(server.pid())) {
      Processes.run("taskset", "-p", "-c", bothCores(), Long.toString(thread));
    }
  }

  private String bothCores() {
    return options.serverCore + "," + options.generatorCore;
  }

  private List<String> demoArguments(Contender server, Workload workload) throws IOException {
    List<String> arguments =
        new ArrayList<>(server.twin() == server ? options.oneportFlags : List.of());
    arguments.addAll(List.of("-jar", options.program(server).toString(), "--port", "0"));
    if (server.twin() == Contender.ONEPORT_NB) {
      arguments.add("--non-blocking");
    }
    if (workload.tls()) {
      makeCertificate();
      arguments.addAll(List.of("--tls-cert", certificate.toString(), "--tls-key", key.toString()));
    }
    return arguments;
  }

  private List<String> peerArguments(Contender server, Workload workload) throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-Dio.netty.leakDetection.level=disabled",
                "-Dio.grpc.netty.shaded.io.netty.leakDetection.level=disabled",
                "-cp",
                System.getProperty("java.class.path"),
                Peer.class.getName(),
                server.toString(),
                workload.wire().name()));
    if (workload.tls()) {
      makeCertificate();
      arguments.addAll(List.of(certificate.toString(), key.toString()));
    }
    return arguments;
  }

  private void makeCertificate() throws IOException {
    if (!hasCertificate) {
      Processes.run(
          "openssl",
          "req",
          "-x509",
          "-newkey",
          "rsa:2048",
          "-nodes",
          "-days",
          "1",
          "-subj",
          "/CN=localhost",
          "-keyout",
          key.toString(),
          "-out",
          certificate.toString());
      hasCertificate = true;
    }
  }
}
