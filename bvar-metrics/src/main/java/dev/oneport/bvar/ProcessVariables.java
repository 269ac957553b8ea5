package dev.oneport.bvar;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A hold on the variables that describe the process, the machine and the JVM. They stay exposed
 * until every hold is closed, so several servers can share them. Thread-safe.
 *
 * <p>Nothing is read from {@code /proc} or JMX until one of the values is asked for, and their
 * histories begin then. A value that the platform does not give is NaN.
 */
public final class ProcessVariables implements AutoCloseable {
  private static final List<Variable> EXPOSED = new ArrayList<>(); // Guarded by the class.
  private static int holds; // Guarded by the class.

  private final AtomicBoolean closed = new AtomicBoolean();

  private ProcessVariables() {}

  /** Exposes the variables unless they are exposed already, and returns a hold on them. */
  public static synchronized ProcessVariables expose() {
    if (holds++ == 0) {
      ProcessReadings readings = new ProcessReadings(Path.of("/proc"), Sampler.shared());
      for (ProcessFact fact : ProcessFact.values()) {
        Variable variable = new FactVariable(fact, readings);
        variable.expose(fact.name().toLowerCase(Locale.ROOT));
        EXPOSED.add(variable);
      }
    }
    return new ProcessVariables();
  }

  /** Gives up this hold. Closing twice is harmless. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      release();
    }
  }

  private static synchronized void release() {
    if (--holds == 0) {
      EXPOSED.forEach(Variable::close);
      EXPOSED.clear();
    }
  }
}
