package dev.oneport.server.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.http.internal.grpc.proto.HealthListRequest;
import dev.oneport.http.internal.grpc.proto.HealthListResponse;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.grpc.StockClient.Call;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.reflection.v1.ExtensionRequest;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.grpc.reflection.v1.ServiceResponse;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The built-in services, called with grpc-java's own classes for them on the same class path. */
class HealthAndReflectionTest {
  private static final String FIXTURE = "fixture.Fixture";

  @Test
  void reportsTheStatusThatIsSet() {
    try (Server server = server().start();
        StockClient client = new StockClient(server)) {
      assertThat(health(client, "Check", "").only().getStatus()).isEqualTo(ServingStatus.SERVING);
      health(client, "Check", "cache").assertFails(Status.Code.NOT_FOUND, "cache");
      server.setServing("cache", true);
      server.setServing("Fixture", false);
      assertThat(health(client, "Check", FIXTURE).only().getStatus())
          .isEqualTo(ServingStatus.NOT_SERVING);
      assertThat(
              client // grpc-java has no classes for List.
                  .start("grpc.health.v1.Health/List", HealthListResponse.getDefaultInstance())
                  .finish(HealthListRequest.getDefaultInstance())
                  .only()
                  .getStatusesMap()
                  .entrySet())
          .map(entry -> entry.getKey() + "=" + entry.getValue().getStatus())
          .containsExactlyInAnyOrder("=SERVING", "cache=SERVING", FIXTURE + "=NOT_SERVING");
    }
  }

  @Test
  void sendsEachChangeToAWatchAndEndsItOnDrain() throws InterruptedException {
    Server server = server().start();
    try (server;
        StockClient client = new StockClient(server)) {
      Call<HealthCheckResponse> watch = health(client, "Watch", "cache");
      assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVICE_UNKNOWN);
      server.setServing("cache", true);
      assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
      server.setServing("cache", true);
      Call<ServerReflectionResponse> idle = reflection(client, "v1");
      idle.send(ask().setListServices("").build()).next();
      CompletableFuture<Void> closed = CompletableFuture.runAsync(server::close);
      assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
      watch.assertFails(Status.Code.UNAVAILABLE, "Server is stopping");
      assertThat(idle.all()).isEmpty();
      closed.join();
    }
  }

  @Test
  void givesWayToTheUsersOwnHealthService() {
    HealthCheckResponse own = HealthCheckResponse.getDefaultInstance();
    RpcService service =
        RpcService.builder(io.grpc.health.v1.HealthProto.getDescriptor(), "Health")
            .unary("Check", HealthCheckRequest.class, (cntl, request) -> own)
            .build();
    try (Server server = server().addService(service).start();
        StockClient client = new StockClient(server)) {
      assertThat(health(client, "Check", "").only()).isEqualTo(own);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1", "v1alpha"})
  void describesEveryService(String version) throws Exception {
    try (Server server = server().start();
        StockClient client = new StockClient(server)) {
      Call<ServerReflectionResponse> call = reflection(client, version);
      List<ServiceResponse> services =
          call.send(ask().setListServices("*").build())
              .next()
              .getListServicesResponse()
              .getServiceList();
      assertThat(services)
          .map(ServiceResponse::getName)
          .contains(
              FIXTURE, "grpc.health.v1.Health", "grpc.reflection." + version + ".ServerReflection");
      for (ServiceResponse service : services) {
        FileDescriptorProto file =
            files(call, ask().setFileContainingSymbol(service.getName())).get(0);
        assertThat(FileDescriptor.buildFrom(file, new FileDescriptor[0]).getServices())
            .map(ServiceDescriptor::getFullName)
            .contains(service.getName());
      }
      FileDescriptorProto fixture = FixtureProto.getDescriptor().toProto();
      assertThat(files(call, ask().setFileByFilename("fixture.proto"))).containsExactly(fixture);
      assertThat(files(call, ask().setFileContainingSymbol(FIXTURE + ".Chat")))
          .containsExactly(fixture);
      ServerReflectionResponse missing =
          call.send(ask().setFileContainingSymbol("no.Such").build()).next();
      assertThat(missing.getErrorResponse().getErrorCode())
          .isEqualTo(Status.Code.NOT_FOUND.value());
      assertThat(missing.getOriginalRequest().getFileContainingSymbol()).isEqualTo("no.Such");
      assertThat(call.finish().all()).isEmpty();
    }
  }

  @Test
  void sendsImportsAndFindsExtensions() throws Exception {
    RpcService operations =
        RpcService.builder(com.google.longrunning.OperationsProto.getDescriptor(), "Operations")
            .build();
    try (Server server = server().addService(operations).start();
        StockClient client = new StockClient(server)) {
      Call<ServerReflectionResponse> call = reflection(client, "v1");
      assertThat(files(call, ask().setFileContainingSymbol("google.longrunning.Operation")))
          .map(FileDescriptorProto::getName)
          .startsWith("google/longrunning/operations.proto")
          .contains("google/api/http.proto", "google/protobuf/descriptor.proto")
          .doesNotHaveDuplicates();
      String options = "google.protobuf.MethodOptions";
      int http = 72_295_728;
      call.send(ask().setAllExtensionNumbersOfType(options).build());
      assertThat(call.next().getAllExtensionNumbersResponse().getExtensionNumberList())
          .contains(http);
      ExtensionRequest.Builder wanted =
          ExtensionRequest.newBuilder().setContainingType(options).setExtensionNumber(http);
      assertThat(files(call, ask().setFileContainingExtension(wanted)).get(0).getName())
          .isEqualTo("google/api/annotations.proto");
    }
  }

  @Test
  void keepsHealthOnTheMainPortAndReflectionOnTheInternalOne() throws InterruptedException {
    try (Server server = server().internalPort(0).start();
        StockClient outside = new StockClient(server);
        StockClient inside = new StockClient(server.internalPort())) {
      assertThat(health(outside, "Check", "").only().getStatus()).isEqualTo(ServingStatus.SERVING);
      reflection(outside, "v1").assertFails(Status.Code.PERMISSION_DENIED, "internal port");
      ServerReflectionRequest list = ask().setListServices("").build();
      assertThat(reflection(inside, "v1").send(list).next().hasListServicesResponse()).isTrue();
    }
  }

  @Test
  void theHealthPageFollowsTheWholeServersStatus() throws IOException {
    try (Server server = server().start()) {
      URL page = URI.create("http://127.0.0.1:" + server.port() + "/health").toURL();
      for (boolean serving : List.of(false, true)) {
        server.setServing("", serving);
        HttpURLConnection check = (HttpURLConnection) page.openConnection();
        assertThat(check.getResponseCode()).isEqualTo(serving ? 200 : 503);
        check.disconnect();
      }
    }
  }

  @Test
  void reflectionCanBeSwitchedOff() {
    try (Server server = server().disableReflection().start();
        StockClient client = new StockClient(server)) {
      reflection(client, "v1").finish().assertFails(Status.Code.UNIMPLEMENTED, "ServerReflection");
    }
  }

  private static Server.Builder server() {
    return Fixtures.server().addService(Fixtures.echoService().build());
  }

  private static Call<HealthCheckResponse> health(StockClient client, String method, String name) {
    return client
        .start("grpc.health.v1.Health/" + method, HealthCheckResponse.getDefaultInstance())
        .finish(HealthCheckRequest.newBuilder().setService(name).build());
  }

  private static Call<ServerReflectionResponse> reflection(StockClient client, String version) {
    return client.start(
        "grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo",
        ServerReflectionResponse.getDefaultInstance());
  }

  private static ServerReflectionRequest.Builder ask() {
    return ServerReflectionRequest.newBuilder();
  }

  private static List<FileDescriptorProto> files(
      Call<ServerReflectionResponse> call, ServerReflectionRequest.Builder request)
      throws Exception {
    List<FileDescriptorProto> files = new ArrayList<>();
    ServerReflectionResponse response = call.send(request.build()).next();
    for (ByteString bytes : response.getFileDescriptorResponse().getFileDescriptorProtoList()) {
      files.add(FileDescriptorProto.parseFrom(bytes));
    }
    return files;
  }
}
