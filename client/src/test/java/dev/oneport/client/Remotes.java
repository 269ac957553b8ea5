package dev.oneport.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.bvar.Variables;
import dev.oneport.client.proto.Note;
import dev.oneport.client.proto.RemoteProto;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.thread.Stages;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Shorthands for tests of remote.proto. */
final class Remotes {
  static final ServiceDescriptor SERVICE = RemoteProto.getDescriptor().findServiceByName("Remote");
  static final Note HELLO = note("hello");

  private Remotes() {}

  static Note note(String text) {
    return Note.newBuilder().setText(text).build();
  }

  static ClientMethod<Note, Note> method(Channel channel, String name) {
    return channel.method(RemoteProto.getDescriptor(), "Remote", name, Note.class, Note.class);
  }

  /** Calls Put, and returns the text of the response. */
  static String put(Channel channel) {
    return method(channel, "Put").call(HELLO).getText();
  }

  static Channel.Builder to(ScriptedServer... servers) {
    return Channel.builder()
        .target(
            Stream.of(servers)
                .map(ScriptedServer::address)
                .collect(Collectors.joining(",", "list://", "")));
  }

  static RpcException failureOf(Runnable call) {
    Throwable thrown = catchThrowable(call::run);
    assertThat(thrown).isNotNull();
    return (RpcException) Stages.unwrap(thrown);
  }

  static long variable(String name) {
    return (long) Variables.find(name).orElseThrow().number();
  }

  /** For what happens on a timer of the channel's, and so gives no signal. */
  static void eventually(BooleanSupplier condition) {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    while (!condition.getAsBoolean()) {
      assertThat(end - System.nanoTime()).as("time left for the condition").isPositive();
      LockSupport.parkNanos(2_000_000);
    }
  }
}
