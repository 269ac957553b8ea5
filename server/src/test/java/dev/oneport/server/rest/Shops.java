package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.api.HttpBody;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import dev.oneport.http.HttpOptions;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.rest.proto.Item;
import dev.oneport.server.rest.proto.RestLegacyProto;
import dev.oneport.server.rest.proto.RestProto;
import dev.oneport.server.rest.proto.Ticket;
import dev.oneport.server.rest.proto.Upload;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** The Shop service of rest.proto. */
final class Shops {
  static final String FORM = "application/x-www-form-urlencoded";

  private Shops() {}

  /** Starts on a server whose Plain method runs {@code plain}, and whose Mapped is at /mapped. */
  static Server.Builder server(Consumer<Controller> plain) {
    RpcService shop =
        RpcService.builder(RestProto.getDescriptor(), "Shop")
            .unary("Mirror", Item.class, Shops::mirror)
            .unary("Mapped", Item.class, Shops::mirror)
            .unary("Forget", Item.class, (cntl, item) -> null)
            .unary("Store", Upload.class, (cntl, upload) -> upload)
            .unary("Raw", HttpBody.class, (cntl, body) -> body)
            .unary(
                "Plain",
                Empty.class,
                (cntl, none) -> {
                  plain.accept(cntl);
                  return none;
                })
            .serverStreaming(
                "Watch",
                Item.class,
                (cntl, item, out) -> stream(item, out, n -> Item.newBuilder().setName(n).build()))
            .serverStreaming(
                "Download", Item.class, (cntl, item, out) -> stream(item, out, Shops::csv))
            .clientStreaming("Collect", Item.class, (cntl, items) -> items.read())
            .bidiStreaming("Haggle", Item.class, (cntl, items) -> {})
            .build();
    RpcService tickets =
        RpcService.builder(RestLegacyProto.getDescriptor(), "Tickets")
            .unary("Mirror", Ticket.class, (cntl, ticket) -> ticket)
            .build();
    return Fixtures.server().ioThreads(1).addService(shop, "/mapped => Mapped").addService(tickets);
  }

  static Server start(HttpOptions options) {
    return server(cntl -> write(cntl, "plain")).http(options).start();
  }

  /** Options whose REST replies leave zero values out, which keeps expectations short. */
  static HttpOptions terse() {
    return HttpOptions.DEFAULT.withRestJson(JsonStyle.STANDARD);
  }

  static void write(Controller cntl, String text) {
    cntl.responseAttachment().writeCharSequence(text, UTF_8);
  }

  /** The request's name and query steer it. */
  private static Item mirror(Controller cntl, Item item) {
    failIfAsked(item);
    switch (item.getName()) {
      case "crash" -> throw new IllegalStateException("a secret of the server's");
      case "business" -> throw RpcException.ofBrpcCode(40_001, "Sold out").withHttpStatus(410);
      case "detailed" ->
          throw new RpcException(ErrorCode.UNAVAILABLE, "Later")
              .withDetail(item)
              .withDetail(RetryInfo.getDefaultInstance())
              .withDetail(ErrorInfo.newBuilder().setReason("BUSY").build())
              .withDetail(Any.pack(RetryInfo.getDefaultInstance()));
      case "status" -> cntl.httpResponse().setStatus((int) item.getUnitCount());
      case "wait" -> {
        CompletableFuture<Item> cancelled = new CompletableFuture<>();
        cntl.onCancel(() -> cancelled.complete(item));
        return cancelled.join();
      }
      case "metadata" -> {
        return Item.newBuilder()
            .addTags(String.valueOf(cntl.requestMetadata().get(item.getTags(0))))
            .build();
      }
      default -> {}
    }
    return item;
  }

  private static void stream(
      Item item, MessageWriter<Message> out, Function<String, Message> make) {
    for (long number = 1; number <= item.getUnitCount(); number++) {
      out.write(make.apply(Long.toString(number)));
    }
    failIfAsked(item);
  }

  private static HttpBody csv(String line) {
    return HttpBody.newBuilder()
        .setContentType("text/csv")
        .setData(ByteString.copyFromUtf8(line + ";"))
        .build();
  }

  private static void failIfAsked(Item item) {
    if (item.getFailWith() != 0) {
      throw new RpcException(ErrorCode.ofGrpcStatus(item.getFailWith()), "As\nasked");
    }
  }
}
