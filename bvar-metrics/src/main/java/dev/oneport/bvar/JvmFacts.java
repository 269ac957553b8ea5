package dev.oneport.bvar;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.lang.management.MemoryUsage;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** The process facts that the JVM gives on any platform. */
final class JvmFacts {
  private JvmFacts() {}

  static String text(ProcessFact fact) {
    return switch (fact) {
      case KERNEL_VERSION -> properties("os.name", "os.version", "os.arch");
      case JVM_VERSION -> properties("java.vm.name", "java.runtime.version");
      case PROCESS_USERNAME -> properties("user.name");
      case PROCESS_WORK_DIR -> properties("user.dir");
      case PROCESS_CMDLINE -> maskSecrets(ProcessHandle.current().info().commandLine().orElse(""));
      default -> throw new IllegalArgumentException(fact + " is not text");
    };
  }

  /** Java programs are often given passwords as options, and status pages are widely read. */
  static String maskSecrets(String commandLine) {
    return commandLine.replaceAll(
        "(?i)((?:^| )-[^ =]*(?:pass|secret|token|credential|key)[^ =]*(?:=| (?!-)))[^ ]+", "$1***");
  }

  private static String properties(String... keys) {
    return Arrays.stream(keys).map(System::getProperty).collect(Collectors.joining(" "));
  }

  static void readInto(Map<ProcessFact, Double> facts) {
    Runtime runtime = Runtime.getRuntime();
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    MemoryUsage heap = memory.getHeapMemoryUsage();
    facts.put(ProcessFact.PID, (double) ProcessHandle.current().pid());
    facts.put(ProcessFact.SYSTEM_CORE_COUNT, (double) runtime.availableProcessors());
    facts.put(ProcessFact.PROCESS_UPTIME, ManagementFactory.getRuntimeMXBean().getUptime() / 1e3);
    facts.put(ProcessFact.JVM_HEAP_USED, (double) heap.getUsed());
    facts.put(ProcessFact.JVM_HEAP_COMMITTED, (double) heap.getCommitted());
    facts.put(ProcessFact.JVM_HEAP_MAX, (double) runtime.maxMemory());
    facts.put(ProcessFact.JVM_NON_HEAP_USED, (double) memory.getNonHeapMemoryUsage().getUsed());
    facts.put(
        ProcessFact.JVM_THREAD_COUNT,
        (double) ManagementFactory.getThreadMXBean().getThreadCount());
    facts.put(
        ProcessFact.JVM_CLASS_COUNT,
        (double) ManagementFactory.getClassLoadingMXBean().getLoadedClassCount());
    for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
      if (pool.getName().equals("direct")) {
        facts.put(ProcessFact.JVM_DIRECT_BUFFER_USED, (double) pool.getMemoryUsed());
      }
    }
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      double millis = (double) Math.max(0, collector.getCollectionTime());
      double runs = (double) Math.max(0, collector.getCollectionCount());
      facts.merge(ProcessFact.JVM_GC_COUNT, runs, Double::sum);
      facts.merge(ProcessFact.JVM_GC_USAGE, millis / 1e3, Double::sum);
    }
  }
}
