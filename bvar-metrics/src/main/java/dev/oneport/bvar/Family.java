package dev.oneport.bvar;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One member for each tuple of label values, brpc's {@code MultiDimension}. An exposed family
 * appears in Prometheus text only. It owns its members and closes them. Thread-safe.
 *
 * <p>Label values often come from peers, so their number is capped: once {@code maxMembers} tuples
 * are known, all others share one more member, whose labels are all {@value #OVERFLOW}.
 *
 * @param <T> the members' type
 */
public final class Family<T> extends Variable {
  /** The value of every label of the member that takes whatever exceeds the cap. */
  public static final String OVERFLOW = "__overflow__";

  private final Supplier<T> factory;
  private final boolean counters;
  private final int maxMembers;
  private final List<String> labelNames;
  private final List<String> overflowKey;
  private final Map<List<String>, T> members = new ConcurrentHashMap<>(); // Changed under this.
  private volatile @Nullable T overflow; // Written under this.
  private boolean closed; // Guarded by this.

  private Family(Supplier<T> factory, boolean counters, int maxMembers, String[] labelNames) {
    if (maxMembers < 1) {
      throw new IllegalArgumentException("maxMembers must be at least 1, got " + maxMembers);
    }
    if (labelNames.length == 0) {
      throw new IllegalArgumentException("a family needs at least one label");
    }
    this.labelNames = List.of(labelNames);
    Labels.checkNames(this.labelNames);
    this.factory = factory;
    this.counters = counters;
    this.maxMembers = maxMembers;
    this.overflowKey = Collections.nCopies(labelNames.length, OVERFLOW);
  }

  /** Returns a family of adders that only grow. */
  public static Family<Adder> ofCounters(int maxMembers, String... labelNames) {
    return new Family<>(Adder::new, true, maxMembers, labelNames);
  }

  /** Returns a family of numbers that go up and down, each made by {@code factory}. */
  public static <V extends Variable> Family<V> ofGauges(
      Supplier<V> factory, int maxMembers, String... labelNames) {
    return new Family<>(factory, false, maxMembers, labelNames);
  }

  /** Returns a family of latency recorders, each made by {@code factory}. */
  public static Family<LatencyRecorder> ofLatencies(
      Supplier<LatencyRecorder> factory, int maxMembers, String... labelNames) {
    return new Family<>(factory, false, maxMembers, labelNames);
  }

  /**
   * Returns the member for these values, given in the order of the label names, and creates it if
   * it is new. The look-up allocates, so keep the member where the values are known in advance.
   */
  public T get(String... labelValues) {
    List<String> key = keyOf(labelValues);
    T member = members.get(key);
    if (member == null && members.size() >= maxMembers) {
      member = overflow; // A flood of new values takes no lock.
    }
    return member != null ? member : create(key);
  }

  private synchronized T create(List<String> key) {
    T member = members.get(key);
    if (member != null) {
      return member;
    }
    if (!closed && members.size() < maxMembers && !key.equals(overflowKey)) {
      member = factory.get();
      members.put(key, member);
      return member;
    }
    member = overflow;
    if (member == null) {
      member = factory.get();
      overflow = member;
      if (closed) {
        closeMember(member); // A late caller must not start the sampler's thread for good.
      }
    }
    return member;
  }

  /** Closes the member with these values and frees its place. Returns false if there is none. */
  public synchronized boolean remove(String... labelValues) {
    T member = members.remove(keyOf(labelValues));
    closeMember(member);
    return member != null;
  }

  /** Returns the number of members, not counting the one for overflow. */
  public int size() {
    return members.size();
  }

  @Override
  public Kind kind() {
    return Kind.FAMILY;
  }

  @Override
  public double number() {
    return Double.NaN;
  }

  @Override
  public String describe() {
    return size() + " of " + maxMembers + " members by " + String.join(", ", labelNames);
  }

  @Override
  public synchronized void close() {
    super.close();
    closed = true;
    members.values().forEach(Family::closeMember);
    members.clear();
    closeMember(overflow);
  }

  boolean holdsCounters() {
    return counters;
  }

  /** Returns the members by their labels as Prometheus writes them, sorted. */
  Map<String, T> byLabels() {
    Map<String, T> sorted = new TreeMap<>();
    members.forEach((values, member) -> sorted.put(Labels.render(labelNames, values), member));
    T rest = overflow;
    if (rest != null) {
      sorted.put(Labels.render(labelNames, overflowKey), rest);
    }
    return sorted;
  }

  private List<String> keyOf(String[] labelValues) {
    if (labelValues.length != labelNames.size()) {
      throw new IllegalArgumentException(
          "expected one value for each of " + labelNames + ", got " + labelValues.length);
    }
    return List.of(labelValues);
  }

  private static void closeMember(@Nullable Object member) {
    if (member instanceof Variable variable) {
      variable.close();
    } else if (member instanceof LatencyRecorder recorder) {
      recorder.close();
    }
  }
}
