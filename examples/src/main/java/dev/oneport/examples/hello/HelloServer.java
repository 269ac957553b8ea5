package dev.oneport.examples.hello;

import dev.oneport.examples.hello.proto.GreeterProto;
import dev.oneport.examples.hello.proto.Greeting;
import dev.oneport.examples.hello.proto.Name;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;

public class HelloServer {
  public static RpcService greeter() {
    return RpcService.builder(GreeterProto.getDescriptor(), "Greeter")
        .unary("Greet", Name.class, (cntl, who) -> greet(who.getName()))
        .build();
  }

  private static Greeting greet(String name) {
    return Greeting.newBuilder().setText("Hello, " + name).build();
  }

  public static void main(String[] args) {
    try (Server server =
        Server.builder().port(8000).addService(greeter(), "/v1/greet => Greet").start()) {
      server.runUntilAskedToQuit();
    }
  }
}
