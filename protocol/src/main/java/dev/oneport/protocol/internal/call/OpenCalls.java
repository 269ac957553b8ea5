package dev.oneport.protocol.internal.call;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls of one connection, linked through themselves so that none allocates. Confined. */
final class OpenCalls {
  private @Nullable ServerCall first;
  private int size;

  int size() {
    return size;
  }

  void add(ServerCall call) {
    call.nextOpen = first;
    if (first != null) {
      first.previousOpen = call;
    }
    first = call;
    size++;
  }

  void remove(ServerCall call) {
    ServerCall previous = call.previousOpen;
    ServerCall next = call.nextOpen;
    if (previous == null) {
      first = next;
    } else {
      previous.nextOpen = next;
    }
    if (next != null) {
      next.previousOpen = previous;
    }
    call.previousOpen = null;
    call.nextOpen = null;
    size--;
  }

  /** Returns a copy, since acting on one call can end others. */
  List<ServerCall> snapshot() {
    List<ServerCall> calls = new ArrayList<>(size);
    for (ServerCall call = first; call != null; call = call.nextOpen) {
      calls.add(call);
    }
    return calls;
  }
}
