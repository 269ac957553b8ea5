package dev.oneport.bench.load;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** baidu_std calls, whose replies may come in any order. */
final class BaiduStdClient extends SizedReplyClient {
  /** Ids stay where a varint has four bytes, so that all requests of a kind share one head. */
  private static final int ID_BYTES = 4;

  private static final int FIRST_ID = 1 << 21;
  private static final int LAST_ID = (1 << 28) - 1;

  private final Map<Integer, Call> calls = new HashMap<>();
  private int id = LAST_ID;

  BaiduStdClient(Channel channel, Listener listener) {
    super(channel, listener);
  }

  /** Returns a request for {@code /service/method}, up to the value of its correlation id. */
  static byte[] head(String path, int payloadBytes) {
    int slash = path.lastIndexOf('/');
    ByteString names =
        field(1, ByteString.copyFromUtf8(path.substring(1, slash)))
            .concat(field(2, ByteString.copyFromUtf8(path.substring(slash + 1))));
    byte[] request = field(1, names).toByteArray();
    int metaBytes = request.length + 1 + ID_BYTES;
    return ByteBuffer.allocate(BaiduStdMeta.HEADER_BYTES + metaBytes - ID_BYTES)
        .putInt(BaiduStdMeta.MAGIC)
        .putInt(metaBytes + payloadBytes)
        .putInt(metaBytes)
        .put(request)
        .put((byte) BaiduStdMeta.CORRELATION_ID_TAG)
        .array();
  }

  private static ByteString field(int number, ByteString value) {
    UnknownFieldSet.Field field =
        UnknownFieldSet.Field.newBuilder().addLengthDelimited(value).build();
    return UnknownFieldSet.newBuilder().addField(number, field).build().toByteString();
  }

  @Override
  void write(Call call) {
    id = id == LAST_ID ? FIRST_ID : id + 1;
    calls.put(id, call);
    int varint = (id & 0x7f) | (id << 1 & 0x7f00) | (id << 2 & 0x7f0000) | (id << 3 & 0x7f000000);
    out().writeBytes(call.exchange.head()).writeIntLE(varint | 0x808080);
    writeBody(call.exchange, 0, call.exchange.body().readableBytes());
  }

  @Override
  @Nullable Call readHead(ByteBuf in) throws IOException {
    if (!BaiduStdMeta.hasHead(in)) {
      return null;
    }
    Call call = calls.remove(Math.toIntExact(BaiduStdMeta.correlationId(in)));
    if (call == null) {
      throw new WrongReply("a correlation id that no open call has", in);
    }
    if (BaiduStdMeta.skipHead(in) != call.missingBytes()) {
      throw new WrongReply("expected a payload of " + call.missingBytes() + " bytes", in);
    }

    return call;
  }
}
