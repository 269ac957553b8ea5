package dev.oneport.protocol.internal.text;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns at most ten times in ten seconds, and then says how much it left out. Thread-safe. */
public final class ThrottledLog {
  private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final int LINES_PER_WINDOW = 10;

  private final Logger logger;
  private final int linesPerWindow;
  private long windowStart = System.nanoTime();
  private long lines;

  public ThrottledLog(Class<?> owner) {
    this(owner, LINES_PER_WINDOW);
  }

  /** With fewer lines, for a warning that says the same each time. */
  public ThrottledLog(Class<?> owner, int linesPerWindow) {
    this.linesPerWindow = linesPerWindow;
    logger = LoggerFactory.getLogger(owner);
  }

  /** Logs in SLF4J's format; a last argument that is a Throwable gets its trace printed. */
  public void warn(String format, @Nullable Object... arguments) {
    long dropped = 0;
    synchronized (this) {
      long now = System.nanoTime();
      if (now - windowStart > WINDOW_NANOS) {
        dropped = lines - linesPerWindow;
        windowStart = now;
        lines = 0;
      }
      if (++lines > linesPerWindow) {
        return;
      }
    }
    try {
      if (dropped > 0) {
        logger.warn("Left out {} warnings like the next", dropped);
      }
      logger.warn(format, arguments);
    } catch (OutOfMemoryError ignored) {
      // Callers are handling a fault, often this very one, and must get on to their clean-up.
    }
  }
}
