package dev.oneport.bench.peers;

import dev.oneport.bench.load.Exchange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers a POST with its own body, piece by piece, and a GET with the text from its URL. */
@SuppressWarnings("FutureReturnValueIgnored") // Void promises report to the pipeline.
final class BareHttp1 extends ChannelInboundHandlerAdapter {
  /** The request whose reply has not begun. */
  private @Nullable HttpRequest request;

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object part) {
    if (part instanceof HttpRequest head) {
      request = head;
      return;
    }
    HttpContent content = (HttpContent) part;
    HttpRequest head = request;
    request = null;
    if (head == null) {
      ctx.write(content, ctx.voidPromise());
    } else if (content instanceof LastHttpContent) {
      ByteBuf body = content.content();
      if (head.method().equals(HttpMethod.GET)) {
        body.release();
        body = ByteBufUtil.writeAscii(ctx.alloc(), sample(head.uri()));
      }
      writeHead(
          ctx,
          new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body),
          body.readableBytes());
    } else {
      writeHead(
          ctx,
          new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK),
          HttpUtil.getContentLength(head, 0));
      ctx.write(content, ctx.voidPromise());
    }
  }

  private static void writeHead(ChannelHandlerContext ctx, HttpResponse response, int bodyBytes) {
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, bodyBytes);
    ctx.write(response, ctx.voidPromise());
  }

  private static String sample(String uri) {
    QueryStringDecoder url = new QueryStringDecoder(uri);
    String text = url.path().substring(url.path().lastIndexOf('/') + 1);
    return Exchange.sample(
        text, Long.parseLong(number(url, "big")), Double.parseDouble(number(url, "ratio")));
  }

  private static String number(QueryStringDecoder url, String key) {
    return url.parameters().getOrDefault(key, List.of("0")).get(0);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    ctx.flush();
  }
}
