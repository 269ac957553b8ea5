package dev.oneport.pages.internal.profile;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Stacks, outermost frame first, and the weight of each. Not thread-safe. */
public final class Profile {
  /** The weight of the stacks that end in a frame, and of those that have it anywhere. */
  public record Frame(String name, long self, long total) {}

  private final Map<List<String>, Long> stacks = new HashMap<>();

  void add(List<String> stack, long weight) {
    if (weight > 0 && !stack.isEmpty()) {
      stacks.merge(stack, weight, Long::sum);
    }
  }

  Map<List<String>, Long> stacks() {
    return stacks;
  }

  public long total() {
    return stacks.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns the frames in which most stacks end. */
  public List<Frame> heaviestFrames(int most) {
    Map<String, Long> self = new HashMap<>();
    Map<String, Long> total = new HashMap<>();
    stacks.forEach(
        (stack, weight) -> {
          self.merge(stack.get(stack.size() - 1), weight, Long::sum);
          Set.copyOf(stack).forEach(frame -> total.merge(frame, weight, Long::sum));
        });
    return self.entrySet().stream()
        .map(e -> new Frame(e.getKey(), e.getValue(), total.getOrDefault(e.getKey(), 0L)))
        .sorted(Comparator.comparingLong(Frame::self).reversed().thenComparing(Frame::name))
        .limit(most)
        .toList();
  }
}
