package dev.oneport.pages.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import dev.oneport.pages.HealthReporter;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpResponse;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** {@code /health}. It loads none of the other pages' machinery, and blocks only in a reporter. */
record HealthCheck(ServerContext server, @Nullable HealthReporter reporter)
    implements Handler.Unary<Message> {

  @Override
  public @Nullable Message handle(Controller controller, Message request) throws Exception {
    if (!server.isHealthy()) {
      throw server.phase() == ServerContext.Phase.SERVING
          ? new RpcException(ErrorCode.UNAVAILABLE, "The server is marked as not serving")
          : new RpcException(ErrorCode.STOPPING, "The server is closing");
    }
    ServerHttpResponse response = controller.httpResponse();
    response.headers().set("cache-control", "no-store").set("x-content-type-options", "nosniff");
    response.setContentType("text/plain; charset=utf-8");
    String report = reporter == null ? "OK" : reporter.report(controller);
    ByteBuf body = controller.responseAttachment();
    if ("json".equals(controller.httpRequest().queryParameter("format"))) {
      response.setContentType("application/json");
      new JsonWriter(body).beginObject().name("health").string(report).endObject();
    } else {
      body.writeCharSequence(report, UTF_8);
    }
    return null;
  }
}
