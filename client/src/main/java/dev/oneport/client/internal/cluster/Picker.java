package dev.oneport.client.internal.cluster;

import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** A balancer. Confined to the loop. */
public interface Picker {
  /** Chooses among at least one server. {@code key} is the {@link #hash} of the call's key. */
  Endpoint pick(List<Endpoint> servers, long key);

  /** Starts anywhere, so that many short-lived clients do not all begin with the first server. */
  static Picker roundRobin() {
    long[] turn = {ThreadLocalRandom.current().nextInt(1 << 30)};
    return (servers, key) -> servers.get((int) (turn[0]++ % servers.size()));
  }

  static Picker leastLoadedOfTwo() {
    return (servers, key) -> {
      int size = servers.size();
      ThreadLocalRandom random = ThreadLocalRandom.current();
      int at = random.nextInt(size);
      Endpoint first = servers.get(at);
      Endpoint second = size == 1 ? first : servers.get((at + 1 + random.nextInt(size - 1)) % size);
      return second.calls() < first.calls() ? second : first;
    };
  }

  /**
   * Rendezvous hashing: the server that scores highest with the key wins. It spreads keys evenly,
   * and a server that comes or goes moves only its own.
   */
  static Picker consistentHash() {
    return (servers, key) -> {
      Endpoint best = servers.get(0);
      for (Endpoint server : servers) {
        best = mix(key ^ server.hash()) > mix(key ^ best.hash()) ? server : best;
      }
      return best;
    };
  }

  /** FNV-1a, mixed. It must stay as it is, so that all processes and versions agree. */
  static long hash(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
    }
    return mix(hash);
  }

  /** SplitMix64's finaliser. */
  private static long mix(long bits) {
    long mixed = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
