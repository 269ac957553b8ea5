package dev.oneport.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import joptsimple.OptionException;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;

/** The benchmarks' command line; {@code --help} describes it. */
public final class Bench {
  private final Options options;
  private final Launcher launcher;
  private final List<Result> results = new ArrayList<>();

  private Bench(Options options) throws IOException {
    this.options = options;
    this.launcher = new Launcher(options, Path.of("bench", "target", "run").toAbsolutePath());
  }

  /** Exits with 1 if a server failed or answered wrongly, and with 2 on bad arguments. */
  public static void main(String[] args) {
    try {
      System.exit(execute(args) ? 0 : 1);
    } catch (IllegalArgumentException | OptionException | CommandLineOptionException e) {
      System.err.println(e.getMessage() + " (see --help)");
      System.exit(2);
    } catch (IOException | RunnerException e) {
      System.err.println(e);
      System.exit(1);
    }
  }

  private static boolean execute(String[] args)
      throws CommandLineOptionException, IOException, RunnerException {
    if (args.length > 0 && args[0].equals("micro")) {
      Micro.run(Arrays.copyOfRange(args, 1, args.length));
      return true;
    }
    Options options = Options.parse(args);
    if (options == null) {
      Options.printHelp(System.out);
      return true;
    }
    return new Bench(options).run();
  }

  private boolean run() throws IOException {
    long start = System.nanoTime();
    Processes.run(
        "taskset",
        "-a",
        "-p",
        "-c",
        Integer.toString(options.generatorCore),
        Long.toString(ProcessHandle.current().pid()));
    System.out.println(
        Table.format(
            "%s, Linux %s, Java %s; rounds: %d of %.1f s; load average: %.2f",
            cpuModel(),
            System.getProperty("os.version"),
            Runtime.version(),
            options.rounds,
            options.roundLength.toMillis() / 1e3,
            ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage()));
    for (List<Workload> sharing : runs(options.workloads, Workload::sharesServersWith)) {
      try (LoadRunner load = new LoadRunner(options, launcher)) {
        for (List<Workload> together : runs(sharing, Workload::alternatesWith)) {
          measure(
              together,
              together.get(0).kind.isLoad()
                  ? load::measure
                  : new FreshRunner(options, launcher)::measure);
        }
      }
    }
    List<String> verdicts = Targets.judge(results);
    if (!verdicts.isEmpty()) {
      System.out.println(
          "\nTargets that this run has the figures for\n" + String.join("\n", verdicts));
    }
    long failures = results.stream().filter(result -> result.failure() != null).count();
    System.out.println(
        Table.format(
            "%n%d measured, %d failed, in %.0f s",
            results.size() - failures, failures, (System.nanoTime() - start) / 1e9));
    return failures == 0;
  }

  private void measure(List<Workload> workloads, Consumer<List<Result>> runner) {
    List<Result> added =
        workloads.stream()
            .flatMap(
                workload ->
                    options.contenders(workload).stream()
                        .map(server -> new Result(workload, server)))
            .toList();
    runner.accept(added);
    results.addAll(added);
    for (List<Result> rows : runs(added, (a, b) -> a.workload == b.workload)) {
      System.out.println(Table.of(rows.get(0).workload, rows));
    }
  }

  /** Cuts a list wherever two neighbours do not belong together. */
  private static <T> List<List<T>> runs(List<T> items, BiPredicate<T, T> together) {
    List<List<T>> runs = new ArrayList<>();
    for (int from = 0, to = 1; to <= items.size(); to++) {
      if (to == items.size() || !together.test(items.get(to - 1), items.get(to))) {
        runs.add(items.subList(from, to));
        from = to;
      }
    }
    return runs;
  }

  private static String cpuModel() throws IOException {
    return Files.readAllLines(Path.of("/proc/cpuinfo")).stream()
        .filter(line -> line.startsWith("model name"))
        .map(line -> line.substring(line.indexOf(':') + 1).strip())
        .findFirst()
        .orElse(System.getProperty("os.arch"));
  }
}
