package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.Values;
import dev.oneport.pages.internal.view.View;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code /threads}: every thread, with those that stand at the same place taken together. */
public final class ThreadsPage {
  private static final int MAX_FRAMES = 256;
  private static final Pattern PLUMBING = Pattern.compile("(java|jdk|sun)\\..*");

  private record Place(String state, List<String> stack) {}

  private record Group(Place place, List<ThreadInfo> threads, @Nullable Long cpuMicros) {
    List<String> names() {
      return threads.stream().map(ThreadInfo::getThreadName).toList();
    }
  }

  private ThreadsPage() {}

  public static View serve(PageRequest request) {
    request.requireAdmin("Dumping threads");
    ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
    long[] found = jvm.findDeadlockedThreads();
    Set<Long> deadlocked =
        found == null ? Set.of() : Arrays.stream(found).boxed().collect(Collectors.toSet());
    ThreadInfo[] threads = jvm.dumpAllThreads(false, false, MAX_FRAMES);
    Map<Place, List<ThreadInfo>> byPlace = new LinkedHashMap<>();
    for (ThreadInfo thread : threads) {
      String state =
          deadlocked.contains(thread.getThreadId()) ? "DEADLOCKED" : thread.getThreadState().name();
      byPlace
          .computeIfAbsent(new Place(state, stackOf(thread)), place -> new ArrayList<>())
          .add(thread);
    }
    List<Group> groups = new ArrayList<>();
    byPlace.forEach((place, same) -> groups.add(new Group(place, same, cpuMicros(jvm, same))));
    groups.sort(
        Comparator.<Group, Boolean>comparing(group -> !group.place.state.equals("DEADLOCKED"))
            .thenComparingInt(group -> -group.threads.size()));

    Facts facts = new Facts().add("thread_count", "Threads", Unit.COUNT, threads.length);
    for (Thread.State state : List.of(Thread.State.RUNNABLE, Thread.State.BLOCKED)) {
      String key = state.name().toLowerCase(Locale.ROOT);
      long count = Arrays.stream(threads).filter(t -> t.getThreadState() == state).count();
      facts.add(key, state.name().charAt(0) + key.substring(1), Unit.COUNT, count);
    }
    return new View("Threads")
        .control(Form.search("Search names and frames", request.text("search")))
        .add(facts.add("deadlocked", "Deadlocked", Unit.COUNT, deadlocked.size()))
        .add(table(groups).search(request.text("search")));
  }

  private static List<String> stackOf(ThreadInfo thread) {
    List<String> lines = new ArrayList<>();
    if (thread.getLockOwnerName() != null) {
      lines.add("- waiting for " + thread.getLockName() + ", held by " + thread.getLockOwnerName());
    }
    for (StackTraceElement frame : thread.getStackTrace()) {
      String place =
          frame.isNativeMethod() ? "native" : frame.getFileName() + ":" + frame.getLineNumber();
      lines.add("at " + frame.getClassName() + "." + frame.getMethodName() + "(" + place + ")");
    }
    return lines;
  }

  private static @Nullable Long cpuMicros(ThreadMXBean jvm, List<ThreadInfo> threads) {
    if (!jvm.isThreadCpuTimeSupported()) {
      return null;
    }
    return threads.stream()
        .mapToLong(thread -> Math.max(jvm.getThreadCpuTime(thread.getThreadId()), 0) / 1000)
        .sum();
  }

  private static Table<Group> table(List<Group> groups) {
    Table<Group> table = new Table<>("threads", groups).textRecords(ThreadsPage::text);
    table.column("count", "Count", Unit.COUNT, group -> group.threads.size());
    table
        .column("names", "Threads", Unit.TEXT, Group::names)
        .style("wrap")
        .html(
            (group, html) -> {
              html.text(group.names().get(0));
              if (group.threads.size() > 1) {
                String all = Values.text(group.names());
                html.element("small", " and " + (group.threads.size() - 1) + " more", "title", all);
              }
            });
    table
        .column("state", "State", Unit.TEXT, group -> group.place.state)
        .html(
            (group, html) -> {
              String state = group.place.state.toLowerCase(Locale.ROOT);
              html.element("span", state.replace('_', ' '), "class", "tag " + state);
            });
    table.column("cpu", "CPU time", Unit.MICROS, Group::cpuMicros).style("minor");
    table
        .column("stack", "Stack", Unit.TEXT, group -> group.place.stack)
        .style("code")
        .html((group, html) -> writeStack(group.place.stack, html));
    return table;
  }

  private static String text(Group group) {
    StringBuilder text = new StringBuilder("\n");
    for (ThreadInfo thread : group.threads) {
      text.append('"').append(Values.text(thread.getThreadName())).append("\" #");
      text.append(thread.getThreadId()).append(' ').append(group.place.state).append('\n');
    }
    group.place.stack.forEach(line -> text.append('\t').append(Values.text(line)).append('\n'));
    return text.toString();
  }

  /** Folds the stack under its first frame outside the JDK, which says the most. */
  private static void writeStack(List<String> stack, Html html) {
    if (!stack.isEmpty()) {
      String telling =
          stack.stream()
              .filter(line -> line.startsWith("at "))
              .filter(line -> !PLUMBING.matcher(line.substring(3)).matches())
              .findFirst()
              .orElse(stack.get(0));
      html.open("details").element("summary", telling.substring(telling.indexOf(' ') + 1));
      html.element("pre", String.join("\n", stack)).close();
    }
  }
}
