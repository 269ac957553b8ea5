package dev.oneport.testing.wire;

import com.google.protobuf.ByteString;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.baidu.proto.Meta;
import java.io.IOException;
import java.net.InetAddress;

/** Calls over baidu_std, with frames that protoc's code writes. */
final class BaiduCaller implements Caller {
  private final Target target;
  private final BaiduClient client;
  private long calls;

  BaiduCaller(Target target) throws IOException {
    this.target = target;
    client =
        target.tls()
            ? new BaiduClient(
                TestCertificates.clientContext(target.clientCertificate())
                    .getSocketFactory()
                    .createSocket(InetAddress.getLoopbackAddress(), target.port()))
            : new BaiduClient(target.port());
  }

  @Override
  public Reply call(String method, ByteString request, int timeoutMillis) throws IOException {
    BaiduFrame reply =
        client.call(
            BaiduFrame.request(target.service(), method, ++calls, request)
                .with(meta -> describe(meta, timeoutMillis)));
    if (reply.meta().getCorrelationId() != calls) {
      throw new AssertionError("Call " + calls + " got the reply " + reply.meta());
    }
    return new Reply(reply.errorCode(), reply.errorText(), reply.payload());
  }

  private void describe(Meta.Builder meta, int timeoutMillis) {
    meta.getRequestBuilder().setTimeoutMs(timeoutMillis);
    meta.putAllUserFields(target.headers()).removeUserFields("authorization");
    String credentials = target.headers().get("authorization");
    if (credentials != null && calls == 1) {
      meta.setAuthenticationData(ByteString.copyFromUtf8(credentials));
    }
  }

  @Override
  public void close() throws IOException {
    client.close();
  }
}
