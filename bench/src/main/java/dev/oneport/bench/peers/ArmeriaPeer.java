package dev.oneport.bench.peers;

import com.linecorp.armeria.common.CommonPools;
import com.linecorp.armeria.common.SessionProtocol;
import com.linecorp.armeria.common.TlsKeyPair;
import com.linecorp.armeria.common.grpc.GrpcJsonMarshaller;
import com.linecorp.armeria.server.Server;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.grpc.GrpcService;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import dev.oneport.examples.proto.Sample;
import dev.oneport.examples.proto.SleepRequest;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Armeria's gRPC service with JSON and transcoding on, and handlers on the I/O threads. */
final class ArmeriaPeer {
  private ArmeriaPeer() {}

  static int start(Peer.@Nullable Tls tls) {
    EchoResponse reply = EchoResponse.getDefaultInstance();
    Sample sample = Sample.getDefaultInstance();
    GrpcService service =
        GrpcService.builder()
            .addService(
                new GrpcStubs("EchoService")
                    .unary("Echo", EchoRequest.getDefaultInstance(), reply, DemoMethods::echo)
                    .unaryOn(
                        CommonPools.blockingTaskExecutor(),
                        "Sleep",
                        SleepRequest.getDefaultInstance(),
                        reply,
                        DemoMethods::sleep)
                    .build())
            .addService(
                new GrpcStubs("SampleService")
                    .unary("Mirror", sample, sample, request -> request)
                    .build())
            .jsonMarshallerFactory(
                descriptor ->
                    GrpcJsonMarshaller.builder()
                        .jsonMarshallerCustomizer(json -> json.includingDefaultValueFields(true))
                        .build(descriptor))
            .enableUnframedRequests(true)
            .enableHttpJsonTranscoding(true)
            .build();
    ServerBuilder builder =
        Server.builder()
            .port(
                new InetSocketAddress(NetUtil.LOCALHOST4, 0),
                tls == null ? SessionProtocol.HTTP : SessionProtocol.HTTPS)
            .workerGroup(Peer.IO_THREADS)
            .disableServerHeader()
            .disableDateHeader()
            .requestTimeoutMillis(0)
            .idleTimeoutMillis(0)
            .service(service);
    if (tls != null) {
      builder.tls(TlsKeyPair.of(tls.key(), tls.certificate()));
    }
    Server server = builder.build();
    server.start().join();
    return server.activeLocalPort();
  }
}
