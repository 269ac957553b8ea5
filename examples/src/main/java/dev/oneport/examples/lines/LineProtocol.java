package dev.oneport.examples.lines;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.protocol.wire.WireCall;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.LineBasedFrameDecoder;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * One call per line: {@code >Service Method BASE64} is answered by {@code +BASE64} or {@code -CODE
 * text}, in the order in which the calls end.
 */
public final class LineProtocol implements Protocol {
  private static final byte[] MAGIC = {'>'};

  @Override
  public String name() {
    return "lines";
  }

  @Override
  public Sniff sniff(ByteBuf head) {
    return Sniff.ofPrefix(head, MAGIC);
  }

  @Override
  public void install(Connection connection) {
    int longest = (int) connection.limits().get(Limit.MAX_HEADER_BYTES);
    connection
        .pipeline()
        .addLast(new LineBasedFrameDecoder(longest, true, true), new Lines(connection));
  }

  private static final class Lines extends SimpleChannelInboundHandler<ByteBuf> {
    private final Connection connection;

    Lines(Connection connection) {
      this.connection = connection;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, ByteBuf line) {
      String[] words = line.toString(UTF_8).split(" ", -1);
      byte[] payload = words.length == 3 && words[0].startsWith(">") ? decode(words[2]) : null;
      if (payload == null) {
        send(ctx, "-1003 Send >Service Method BASE64");
      } else {
        connection.dispatch(
            new Call(ctx, words[0].substring(1), words[1]), Unpooled.wrappedBuffer(payload));
      }
    }
  }

  private record Call(ChannelHandlerContext ctx, String service, String method)
      implements WireCall {
    @Override
    public void onResponse(ByteBuf payload) {
      byte[] bytes = ByteBufUtil.getBytes(payload);
      payload.release();
      send(ctx, "+" + Base64.getEncoder().encodeToString(bytes));
    }

    @Override
    public void onError(RpcException error) {
      send(ctx, "-" + error.brpcCode() + " " + error.text().replaceAll("\\R", " "));
    }
  }

  private static byte @Nullable [] decode(String base64) {
    try {
      return Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  private static void send(ChannelHandlerContext ctx, String line) {
    ctx.write(ByteBufUtil.writeUtf8(ctx.alloc(), line + "\n"));
  }
}
