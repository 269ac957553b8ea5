package dev.oneport.grpcjava;

import static dev.oneport.grpcjava.Host.frame;
import static dev.oneport.grpcjava.Host.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.oneport.grpcjava.proto.Note;
import dev.oneport.grpcjava.proto.NotesGrpc;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.AccessLog;
import dev.oneport.server.Server;
import dev.oneport.testing.baidu.BaiduFrame;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.StatusProto;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An unchanged service and interceptor, called on every protocol. */
class HostingTest {
  private static final Queue<String> LOG = new ConcurrentLinkedQueue<>();
  private static Host host;

  @BeforeAll
  static void start() {
    RpcService notes =
        GrpcJava.service(ServerInterceptors.intercept(new NotesImpl(), new UserInterceptor()));
    Server.Builder builder = Server.builder().addService(notes, "/v1/note => Get");
    builder.addType(com.google.rpc.ErrorInfo.getDescriptor());
    host = new Host(builder.streamFilter(new AccessLog(LOG::add)));
  }

  @AfterAll
  static void stop() {
    host.close();
  }

  private static NotesGrpc.NotesBlockingStub as(String user, byte[]... tokens) {
    Metadata headers = new Metadata();
    headers.put(UserInterceptor.NAME, user);
    Stream.of(tokens).forEach(token -> headers.put(UserInterceptor.TOKEN, token));
    return host.stub().withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private static Status statusOf(Runnable call) {
    return Status.fromThrowable(catchThrowable(call::run));
  }

  @Test
  void metadataGoesBothWaysOverGrpc() {
    AtomicReference<Metadata> head = new AtomicReference<>();
    AtomicReference<Metadata> trailers = new AtomicReference<>();
    byte[][] tokens = {{0, -1, ','}, {}, {7}};
    Note reply =
        as("ann", tokens)
            .withCompression("gzip")
            .withInterceptors(MetadataUtils.newCaptureMetadataInterceptor(head, trailers))
            .get(note("hi"));
    assertThat(reply).isEqualTo(note("hi for ann"));
    assertThat(head.get().get(UserInterceptor.SEEN))
        .isEqualTo("127.0.0.1 at 127.0.0.1:" + host.server.port());
    assertThat(trailers.get().getAll(UserInterceptor.TOKEN)).containsExactly(tokens);
  }

  @Test
  void gainsBaiduStd() throws IOException {
    BaiduFrame reply =
        host.baidu(
            frame("Get", "hi")
                .with(meta -> meta.putUserFields("User", "bob").putUserFields("not a key", "")));
    assertThat(Note.parseFrom(reply.payload())).isEqualTo(note("hi for bob"));
    assertThat(reply.meta().getUserFieldsMap()).containsKey("seen");
    assertThat(host.baidu(frame("Get", "missing")).errorText()).isEqualTo("no such note: 世界");
    assertThat(host.baidu(frame("Chat", "")).errorText()).contains("call it over gRPC");
  }

  @Test
  void gainsJsonMappingsAndHttpRules() throws Exception {
    HttpResponse<String> mapped =
        host.http("/v1/note", "{\"text\":\"hi\"}", "user", "cy", "token-bin", "AQ==");
    assertThat(mapped.body()).isEqualTo("{\"text\":\"hi for cy\"}");
    assertThat(mapped.headers().allValues("token-bin")).containsExactly("AQ");
    assertThat(host.http("/v1/notes/hi", null, "-bin", "AQ").body()).contains("hi for nobody");
    assertThat(host.http("/v1/letters/ab", null).body())
        .containsSubsequence("\"a\"", "\n", "\"b\"");
    HttpResponse<String> missing = host.http("/v1/notes/missing", null);
    assertThat(missing.statusCode()).isEqualTo(404);
    assertThat(missing.body()).contains("no such note", "GONE");
    assertThat(host.http("/status", null).body()).contains("hosted.Notes", "/v1/note");
    HttpResponse<String> garbled = host.http("/v1/notes/hi", null, "token-bin", "?");
    assertThat(garbled.statusCode()).isEqualTo(400);
    assertThat(garbled.body()).contains("token-bin is not base64");
  }

  @Test
  void servesStreamsOfEveryShapeInsideFilters() throws Exception {
    assertThat(host.stub().expand(note("ab"))).toIterable().containsExactly(note("a"), note("b"));
    BlockingClientCall<Note, Note> collect = host.streams().collect();
    BlockingClientCall<Note, Note> chat = host.streams().chat();
    for (String text : List.of("x", "y", "z")) {
      collect.write(note(text));
      chat.write(note(text));
      assertThat(chat.read()).isEqualTo(note(text));
    }
    collect.halfClose();
    chat.halfClose();
    assertThat(collect.read()).isEqualTo(note("xyz"));
    assertThat(chat.read()).isNull();
    assertThat(LOG).anyMatch(line -> line.matches(".*Notes.Chat code=OK.*received=3 sent=3.*"));
  }

  @Test
  void aRichStatusArrivesWhole() {
    assertThat(StatusProto.fromThrowable(catchThrowable(() -> host.stub().get(note("missing")))))
        .isEqualTo(NotesImpl.MISSING);
  }

  @ParameterizedTest
  @ValueSource(strings = {"closed", "thrown"})
  void anInterceptorCanRefuse(String user) throws Exception {
    assertThat(statusOf(() -> as(user).get(note(""))).getDescription()).isEqualTo("not you");
    assertThat(statusOf(() -> as(user).expand(note("a")).next()).getCode())
        .isEqualTo(Status.Code.PERMISSION_DENIED);
    assertThat(host.http("/v1/notes/a", null, "user", user).statusCode()).isEqualTo(403);
  }

  @ParameterizedTest
  @CsvSource({
    "throw, UNKNOWN, request id",
    "nothing, INTERNAL, Completed without a response",
    "twice, INTERNAL, Too many responses"
  })
  void aServicesMistakeFailsItsCall(String text, Status.Code code, String description) {
    Status status = statusOf(() -> host.stub().get(note(text)));
    assertThat(status.getCode()).isEqualTo(code);
    assertThat(status.getDescription()).contains(description).doesNotContain("secret");
  }

  @Test
  void hostsGrpcJavasOwnHealthServiceAndOtherMarshallers() {
    HealthStatusManager health = new HealthStatusManager();
    Server.Builder builder =
        Server.builder()
            .addService(GrpcJava.service(health.getHealthService()))
            .addService(
                GrpcJava.service(
                    ServerInterceptors.useInputStreamMessages(new NotesImpl().bindService())));
    try (Host other = new Host(builder)) {
      assertThat(other.stub().get(note("raw"))).isEqualTo(note("raw for nobody"));
      var changes =
          HealthGrpc.newBlockingStub(other.channel).watch(HealthCheckRequest.getDefaultInstance());
      assertThat(changes.next().getStatus()).isEqualTo(ServingStatus.SERVING);
      health.enterTerminalState();
      assertThat(changes.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
    }
  }

  @Test
  void aServiceMustHaveAndFitADescriptor() {
    assertThatThrownBy(() -> GrpcJava.service(ServerServiceDefinition.builder("a.Bare").build()))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("a.Bare has no protobuf descriptor");
    MethodDescriptor<Note, Note> reshaped =
        NotesGrpc.getGetMethod().toBuilder()
            .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
            .build();
    ServiceDescriptor descriptor =
        ServiceDescriptor.newBuilder(NotesGrpc.SERVICE_NAME)
            .setSchemaDescriptor(NotesGrpc.getServiceDescriptor().getSchemaDescriptor())
            .addMethod(reshaped)
            .build();
    ServerCallHandler<Note, Note> none = (call, headers) -> null;
    assertThatThrownBy(
            () ->
                GrpcJava.service(
                    ServerServiceDefinition.builder(descriptor).addMethod(reshaped, none).build()))
        .hasMessageContaining("notes.proto declares no BIDI_STREAMING method hosted.Notes/Get");
  }
}
