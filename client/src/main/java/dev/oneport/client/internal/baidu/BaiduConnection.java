package dev.oneport.client.internal.baidu;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Exchange;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.baidu.FrameDecoder;
import dev.oneport.protocol.internal.baidu.Frames;
import dev.oneport.protocol.internal.baidu.RpcMeta;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.codec.Codecs;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.util.collection.LongObjectHashMap;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Pairs requests and replies by their correlation ids. Confined to the loop. */
final class BaiduConnection extends Connection implements FrameDecoder.Listener {
  private final Codecs codecs;
  private final Limits limits;
  private final LongObjectHashMap<Exchange> active = new LongObjectHashMap<>();

  private @Nullable FrameDecoder decoder;
  private long lastId;
  private boolean hasSucceeded;

  /** A server answers one call with this and closes, so it is the answer to the others too. */
  private @Nullable Failure authenticationFailure;

  BaiduConnection(
      Dialer dialer,
      InetSocketAddress address,
      Owner owner,
      String protocol,
      Codecs codecs,
      Limits limits) {
    super(dialer, address, owner, protocol);
    this.codecs = codecs;
    this.limits = limits;
  }

  @Override
  protected void install(ChannelPipeline pipeline) {
    FrameDecoder frames = new FrameDecoder(limits, new MemoryBudget(limits), this);
    decoder = frames;
    pipeline.addLast(
        new ChannelInboundHandlerAdapter() {
          @Override
          public void channelRead(ChannelHandlerContext ctx, Object bytes) {
            frames.decode((ByteBuf) bytes);
          }

          @Override
          public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            onException(cause);
          }
        });
    becomeReady();
  }

  @Override
  protected boolean hasRoom() {
    return true;
  }

  @Override
  protected int activeCount() {
    return active.size();
  }

  @Override
  protected void send(Exchange exchange) {
    BaiduRequest request = (BaiduRequest) exchange.request();
    RpcMeta meta = request.meta();
    long id = ++lastId;
    meta.correlationId = id;
    meta.wantsDrainNotice = id == 1;
    meta.timeoutMillis =
        (int) Math.min((exchange.nanosLeft() + 999_999) / 1_000_000, Integer.MAX_VALUE);
    meta.authenticationData =
        id == 1 && request.credentials() != null
            ? ByteString.copyFromUtf8(request.credentials())
            : ByteString.EMPTY;
    active.put(id, exchange);
    Frames.writeHead(
        writer().buffer(2 * Frames.PLAIN_HEAD_BYTES), meta, request.payload().readableBytes());
    writer().send(request.payload().retainedSlice());
    if (!request.attachment().isEmpty()) {
      writer().send(Buffers.copyOf(request.attachment()));
    }
    exchange.onSent(() -> take(id)); // There is no frame that cancels.
  }

  private @Nullable Exchange take(long id) {
    onRoom();
    return active.remove(id);
  }

  @Override
  protected void failActive(Failure failure) {
    if (decoder != null) {
      loop().execute(decoder::close); // It may be the decoder that is calling.
    }
    List<Exchange> all = List.copyOf(active.values());
    active.clear();
    Failure reported = authenticationFailure != null ? authenticationFailure : failure;
    all.forEach(exchange -> exchange.onEnd(null, reported));
  }

  @Override
  public boolean wantsFrame() {
    return true;
  }

  @Override
  public void onFrame(RpcMeta meta, ByteBuf payload, ByteBuf attachment) {
    ByteString attached =
        attachment.isReadable() ? Buffers.toByteString(attachment) : ByteString.EMPTY;
    attachment.release();
    Exchange exchange = addressee(meta);
    Failure failure = meta.errorCode == 0 ? null : noted(Failure.ofServer(meta.error()));
    hasSucceeded |= failure == null;
    if (exchange != null && meta.userFields != null) {
      exchange.onHeaders(meta.userFields);
    }
    if (exchange != null && failure == null) {
      exchange.onMessage(
          new Reply(
              payload,
              meta.compressType != 0,
              attached,
              (bytes, prototype) -> unpack(meta, bytes, attached, prototype)));
    } else {
      payload.release();
    }
    if (exchange != null) {
      exchange.onEnd(null, failure);
    }
  }

  /** Acts on what a failure says about the connection, before its call can be retried on it. */
  private Failure noted(Failure failure) {
    if (failure.kind() == Failure.Kind.DRAINING) {
      retire("The server is stopping", true);
    } else if (failure.error().code() == ErrorCode.UNAUTHENTICATED && !hasSucceeded) {
      authenticationFailure = failure;
      retire(failure.error().text(), false);
    }
    return failure;
  }

  /** Returns whose reply it is, or null if that call has been given up. */
  private @Nullable Exchange addressee(RpcMeta meta) {
    if (meta.correlationId == 0 && meta.errorCode == ErrorCode.STOPPING.brpcCode()) {
      return null; // The notice of a drain.
    }
    if (meta.serviceName != null) {
      onCorrupt("the server sent a request");
    } else if (meta.correlationId < 1 || meta.correlationId > lastId) {
      onCorrupt("no call has correlation_id=" + meta.correlationId);
    }
    countReply();
    return take(meta.correlationId);
  }

  private Message unpack(RpcMeta meta, ByteBuf payload, ByteString attached, Message prototype) {
    ByteBuf summed =
        meta.checksumWithAttachment
            ? Unpooled.wrappedBuffer(attached.toByteArray())
            : Unpooled.EMPTY_BUFFER;
    return Frames.unpack(meta, payload, summed, prototype, codecs, limits, inflated -> {});
  }

  @Override
  public void onRefused(RpcMeta meta, RpcException cause) {
    Exchange exchange = addressee(meta);
    // If the frame's size is a lie, later replies would be skipped as its body.
    retire("The connection was given up after a bad reply", false);
    if (exchange != null) {
      exchange.onEnd(null, Failure.ofBadReply(cause));
    }
  }

  @Override
  public void onCorrupt(String reason) {
    fail(Failure.ofBadReply(reason));
  }
}
