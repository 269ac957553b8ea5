package dev.oneport.client;

import dev.oneport.client.internal.cluster.Picker;

/** How a {@link Channel} chooses among its healthy servers. */
public enum Balancer {
  /** Each in turn. */
  ROUND_ROBIN,
  /** Of two at random, the one that has fewer of this channel's calls. */
  LEAST_LOADED,
  /**
   * The same server for the same {@linkplain ClientController#setHashKey key}, in every process. A
   * server that comes or goes moves only its own keys.
   */
  CONSISTENT_HASH;

  Picker newPicker() {
    return switch (this) {
      case ROUND_ROBIN -> Picker.roundRobin();
      case LEAST_LOADED -> Picker.leastLoadedOfTwo();
      case CONSISTENT_HASH -> Picker.consistentHash();
    };
  }
}
