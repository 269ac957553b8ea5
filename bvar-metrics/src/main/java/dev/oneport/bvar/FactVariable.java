package dev.oneport.bvar;

import dev.oneport.bvar.Exposition.MetricType;
import java.util.Locale;

/** One of the {@link ProcessVariables}. */
final class FactVariable extends Variable {
  private final ProcessFact fact;
  private final ProcessReadings readings;

  FactVariable(ProcessFact fact, ProcessReadings readings) {
    this.fact = fact;
    this.readings = readings;
  }

  @Override
  public Kind kind() {
    return fact.form == ProcessFact.Form.TEXT ? Kind.TEXT : Kind.NUMBER;
  }

  @Override
  public double number() {
    return kind() == Kind.TEXT ? Double.NaN : readings.number(fact);
  }

  @Override
  public String describe() {
    return kind() == Kind.TEXT ? JvmFacts.text(fact) : super.describe();
  }

  @Override
  double historyPoint() {
    return readings.wereAskedFor() ? number() : 0;
  }

  /** Writes the number under the name that Prometheus dashboards know, if it has one. */
  void writeTo(Exposition page, String help) {
    String name =
        switch (fact) {
          case PROCESS_CPU_USAGE -> "process_cpu_seconds_total";
          case PROCESS_MEMORY_RESIDENT -> "process_resident_memory_bytes";
          case PROCESS_MEMORY_VIRTUAL -> "process_virtual_memory_bytes";
          case PROCESS_FD_COUNT -> "process_open_fds";
          case PROCESS_THREAD_COUNT -> "process_threads";
          case PROCESS_UPTIME -> "process_uptime_seconds";
          case SYSTEM_CORE_COUNT -> "system_cores";
          case JVM_THREAD_COUNT -> "jvm_threads_current";
          case JVM_CLASS_COUNT -> "jvm_classes_currently_loaded";
          case JVM_GC_COUNT -> "jvm_gc_collections_total";
          case JVM_GC_USAGE -> "jvm_gc_seconds_total";
          default -> fact.name().toLowerCase(Locale.ROOT);
        };
    if (name.endsWith("_total")) {
      page.single(name, MetricType.COUNTER, help, readings.asRead(fact));
    } else {
      page.single(name, MetricType.GAUGE, help, number());
    }
  }
}
