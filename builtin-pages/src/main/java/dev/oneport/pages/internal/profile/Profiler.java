package dev.oneport.pages.internal.profile;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.lang.constant.ClassDesc;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.StampedLock;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Recording;
import jdk.jfr.RecordingState;
import jdk.jfr.consumer.RecordedClass;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordingFile;
import org.jspecify.annotations.Nullable;

/** Takes profiles, one at a time in the whole process. Thread-safe. */
public final class Profiler {
  private static final Semaphore TURN = new Semaphore(1);
  private static final long SAMPLE_MICROS = 10_000;
  private static final long MAX_RECORDING_BYTES = 32 << 20;

  private static final String EXECUTION = "jdk.ExecutionSample";
  private static final String ALLOCATION = "jdk.ObjectAllocationSample";
  private static final String MONITOR = "jdk.JavaMonitorEnter";
  private static final String PARK = "jdk.ThreadPark";

  private Profiler() {}

  /** Blocks for that many seconds, and gives up if {@code stop} opens first. */
  public static Profile record(ProfileKind kind, int seconds, CountDownLatch stop)
      throws IOException, InterruptedException {
    if (!FlightRecorder.isAvailable()) {
      throw new RpcException(ErrorCode.UNIMPLEMENTED, "This JVM has no Flight Recorder");
    }
    if (!TURN.tryAcquire()) {
      throw new RpcException(
          ErrorCode.UNAVAILABLE, "Another profile is being taken; ask again when it has ended");
    }
    try (Recording recording = new Recording()) {
      enable(kind, recording);
      recording.setMaxSize(MAX_RECORDING_BYTES);
      recording.start();
      // The recorder stops by itself when the JVM begins to exit.
      if (stop.await(seconds, TimeUnit.SECONDS) || recording.getState() != RecordingState.RUNNING) {
        throw new RpcException(ErrorCode.UNAVAILABLE, "The server is closing");
      }
      recording.stop();
      Path file = Files.createTempFile("oneport-profile", ".jfr");
      try {
        recording.dump(file);
        return read(kind, file);
      } finally {
        Files.deleteIfExists(file);
      }
    } finally {
      TURN.release();
    }
  }

  private static void enable(ProfileKind kind, Recording recording) {
    switch (kind) {
      case CPU -> recording.enable(EXECUTION).withPeriod(Duration.ofNanos(SAMPLE_MICROS * 1000));
      case HEAP -> recording.enable(ALLOCATION).with("throttle", "1000/s").withStackTrace();
      case CONTENTION -> {
        recording.enable(MONITOR).withThreshold(Duration.ofNanos(10_000)).withStackTrace();
        // Idle pools park all the time, so short parks would swamp the recording.
        recording.enable(PARK).withThreshold(Duration.ofMillis(1)).withStackTrace();
      }
    }
  }

  private static Profile read(ProfileKind kind, Path file) throws IOException {
    Profile profile = new Profile();
    Set<Long> allocators = new HashSet<>();
    try (RecordingFile events = new RecordingFile(file)) {
      while (events.hasMoreEvents()) {
        RecordedEvent event = events.readEvent();
        // The file also has the events that the process's other recordings ask for.
        String type = event.getEventType().getName();
        if (kind == ProfileKind.CPU && type.equals(EXECUTION)) {
          profile.add(stackOf(event, null), SAMPLE_MICROS);
        } else if (kind == ProfileKind.HEAP && type.equals(ALLOCATION)) {
          // A thread's first sample weighs all that it allocated before the recording.
          if (event.getThread() != null && !allocators.add(event.getThread().getId())) {
            profile.add(stackOf(event, event.getClass("objectClass")), event.getLong("weight"));
          }
        } else if (kind == ProfileKind.CONTENTION && (type.equals(MONITOR) || type.equals(PARK))) {
          RecordedClass lock = event.getClass(type.equals(PARK) ? "parkedClass" : "monitorClass");
          if (type.equals(MONITOR) || (lock != null && isLock(lock.getName()))) {
            profile.add(stackOf(event, lock), event.getDuration().toNanos() / 1000);
          }
        }
      }
    }
    return profile;
  }

  /** Waiting on a condition, a latch or a future is idleness, and not contention. */
  private static boolean isLock(String parkedOn) {
    return parkedOn.startsWith("java.util.concurrent.locks.Reentrant")
        || parkedOn.equals(StampedLock.class.getName());
  }

  /** Returns the frames outermost first, and then the class that the event is about. */
  private static List<String> stackOf(RecordedEvent event, @Nullable RecordedClass subject) {
    List<String> stack = new ArrayList<>();
    if (subject != null) {
      stack.add(sourceName(subject.getName()));
    }
    RecordedStackTrace trace = event.getStackTrace();
    if (trace != null) {
      for (RecordedFrame frame : trace.getFrames()) {
        RecordedClass type = frame.getMethod().getType();
        if (!frame.getMethod().isHidden()) {
          stack.add(type.getName() + "." + frame.getMethod().getName());
        }
      }
      if (trace.isTruncated()) {
        stack.add("[truncated]");
      }
    }
    Collections.reverse(stack);
    return stack;
  }

  private static String sourceName(String name) {
    if (!name.startsWith("[")) {
      return name;
    }
    ClassDesc type = ClassDesc.ofDescriptor(name.replaceAll("[^\\[\\w$;]", "/"));
    return type.displayName();
  }
}
