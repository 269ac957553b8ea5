package dev.oneport.server.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientMethod;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.thread.Stages;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.fixture.proto.Text;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Shorthands for channels to the Fixture service. */
final class Channels {
  static final Text HELLO = Fixtures.text("hello");

  private Channels() {}

  static Channel.Builder to(ChannelProtocol protocol, Server... servers) {
    String target =
        Stream.of(servers)
            .map(server -> "127.0.0.1:" + server.port())
            .collect(Collectors.joining(",", "list://", ""));
    return Channel.builder().target(target).protocol(protocol);
  }

  static ClientMethod<Text, Text> method(Channel channel, String name) {
    return channel.method(FixtureProto.getDescriptor(), "Fixture", name, Text.class, Text.class);
  }

  static Server serve(RpcService.Builder service) {
    return Fixtures.server().ioThreads(1).addService(service.build()).start();
  }

  static RpcException failureOf(Runnable call) {
    Throwable thrown = catchThrowable(call::run);
    assertThat(thrown).isNotNull();
    return (RpcException) Stages.unwrap(thrown);
  }
}
