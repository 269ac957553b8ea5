package dev.oneport.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import joptsimple.OptionParser;
import joptsimple.OptionSet;
import joptsimple.OptionSpec;
import org.jspecify.annotations.Nullable;

/** The command line. Immutable. */
final class Options {
  private static final OptionParser PARSER = new OptionParser(false);
  private static final OptionSpec<Void> HELP = PARSER.accepts("help", "Print this").forHelp();
  private static final OptionSpec<String> WORKLOADS =
      PARSER
          .accepts("workloads", "Which to run, with commas; all by default")
          .withRequiredArg()
          .withValuesSeparatedBy(',');
  private static final OptionSpec<String> SERVERS =
      PARSER
          .accepts("servers", "Which to run, with commas: " + Arrays.toString(Contender.values()))
          .withRequiredArg()
          .withValuesSeparatedBy(',');
  private static final OptionSpec<Integer> ROUNDS =
      number("rounds", "Rounds for each server", Integer.class, 3);
  private static final OptionSpec<Double> SECONDS =
      number("seconds", "Length of a round", Double.class, 1.0);
  private static final OptionSpec<Double> WARMUP =
      number(
          "warmup",
          "Most seconds to warm a JVM up; it ends when the JIT rests",
          Double.class,
          15.0);
  private static final OptionSpec<Integer> RATE =
      number("rate", "Calls a second in the RATE workload", Integer.class, 10_000);
  private static final OptionSpec<Integer> SERVER_CORE =
      number("server-core", "The server's CPU", Integer.class, 0);
  private static final OptionSpec<Integer> GENERATOR_CORE =
      number("generator-core", "The generator's CPU", Integer.class, 1);
  private static final OptionSpec<String> ONEPORT_FLAG =
      PARSER
          .accepts("oneport-flag", "A JVM flag for Oneport alone; may be repeated")
          .withRequiredArg();
  private static final OptionSpec<String> DEMO_JAR =
      PARSER
          .accepts("demo-jar", "The demo to measure")
          .withRequiredArg()
          .defaultsTo("examples/target/oneport-demo.jar");
  private static final OptionSpec<String> PREVIOUS_JAR =
      PARSER
          .accepts("previous-jar", "Another build of the demo, to run as 'previous'")
          .withRequiredArg();
  private static final OptionSpec<String> BRPC =
      PARSER.accepts("brpc", "A built brpc echo server, to run as 'brpc'").withRequiredArg();

  final List<Workload> workloads;
  final int rounds;
  final Duration roundLength;
  final Duration warmup;
  final int rate;
  final int serverCore;
  final int generatorCore;
  final List<String> oneportFlags;

  private final List<Contender> named;

  /** The jar or executable of each server that is not part of this jar, if it was given. */
  private final Map<Contender, Path> programs = new EnumMap<>(Contender.class);

  private Options(OptionSet given) {
    if (!given.nonOptionArguments().isEmpty()) {
      throw new IllegalArgumentException(
          "Unexpected argument " + given.nonOptionArguments().get(0));
    }
    Set<Workload> chosen =
        given.has(WORKLOADS)
            ? EnumSet.copyOf(pick("workload", Workload.values(), given.valuesOf(WORKLOADS)))
            : EnumSet.allOf(Workload.class);
    if (chosen.contains(Workload.MIX)) {
      chosen.add(Workload.HALF);
    }
    workloads = List.copyOf(chosen);
    named = pick("server", Contender.values(), given.valuesOf(SERVERS));
    rounds = atLeast(1, given, ROUNDS);
    roundLength = Duration.ofMillis(Math.round(atLeast(0.1, given, SECONDS) * 1000));
    warmup = Duration.ofMillis(Math.round(atLeast(0, given, WARMUP) * 1000));
    rate = atLeast(100, given, RATE);
    serverCore = atLeast(0, given, SERVER_CORE);
    generatorCore = atLeast(0, given, GENERATOR_CORE);
    if (serverCore == generatorCore) {
      throw new IllegalArgumentException("--server-core and --generator-core must differ");
    }
    oneportFlags = given.valuesOf(ONEPORT_FLAG);
    addProgram(given, DEMO_JAR, Contender.ONEPORT, Contender.ONEPORT_NB);
    addProgram(given, PREVIOUS_JAR, Contender.PREVIOUS, Contender.PREVIOUS_NB);
    addProgram(given, BRPC, Contender.BRPC);
    if (workloads.stream().allMatch(workload -> contenders(workload).isEmpty())) {
      throw new IllegalArgumentException("None of " + named + " serves any of " + workloads);
    }
  }

  /** Returns the options, or null if help was asked for. */
  static @Nullable Options parse(String... args) {
    OptionSet given = PARSER.parse(args);
    return given.has(HELP) ? null : new Options(given);
  }

  static void printHelp(PrintStream out) throws IOException {
    out.println("Usage: oneport-bench [options], or oneport-bench micro [JMH options]\n");
    PARSER.printHelpOn(out);
    out.println("\nWorkloads:");
    for (Workload workload : Workload.values()) {
      out.printf("  %-7s %s%n", workload, workload.description);
    }
  }

  /** Returns the servers that run the workload. */
  List<Contender> contenders(Workload workload) {
    Stream<Contender> wanted =
        named.isEmpty()
            ? Arrays.stream(Contender.values())
                .filter(
                    server -> isAvailable(server) && !workload.onlyByName.contains(server.twin()))
            : named.stream();
    return wanted.filter(server -> server.serves(workload)).toList();
  }

  Path program(Contender server) {
    return requireNonNull(programs.get(server));
  }

  private boolean isAvailable(Contender server) {
    return programs.containsKey(server) || (server.isJvm() && server.twin() == server);
  }

  private void addProgram(OptionSet given, OptionSpec<String> option, Contender... servers) {
    String file = given.valueOf(option);
    for (Contender server : servers) {
      if (file == null && named.contains(server)) {
        throw new IllegalArgumentException("The server " + server + " needs " + name(option));
      }
      if (file != null && (named.isEmpty() || named.contains(server))) {
        if (!Files.isRegularFile(Path.of(file))) {
          throw new IllegalArgumentException(
              name(option) + " names " + file + ", which is no file");
        }
        programs.put(server, Path.of(file).toAbsolutePath());
      }
    }
  }

  private static <T> OptionSpec<T> number(String name, String help, Class<T> type, T usual) {
    return PARSER.accepts(name, help).withRequiredArg().ofType(type).defaultsTo(usual);
  }

  private static <T extends Number> T atLeast(double least, OptionSet given, OptionSpec<T> option) {
    T value = given.valueOf(option);
    if (!(value.doubleValue() >= least)) {
      throw new IllegalArgumentException(
          name(option)
              + " must be at least "
              + new DecimalFormat().format(least)
              + ", got "
              + value);
    }
    return value;
  }

  private static String name(OptionSpec<?> option) {
    return "--" + option.options().get(0);
  }

  private static <T> List<T> pick(String what, T[] all, List<String> names) {
    return names.stream()
        .map(
            name ->
                Arrays.stream(all)
                    .filter(one -> one.toString().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            new IllegalArgumentException(
                                "No "
                                    + what
                                    + " is named '"
                                    + name
                                    + "'; use "
                                    + Arrays.toString(all))))
        .distinct()
        .toList();
  }
}
