package dev.oneport.server.pages;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors;
import dev.oneport.bvar.Variables;
import dev.oneport.pages.HealthReporter;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** The pages while the server is stuck, while it closes, and afterwards. */
class PageLifeTest {
  private final CountDownLatch entered = new CountDownLatch(1);
  private final CountDownLatch release = new CountDownLatch(1);

  private Server.Builder blocking() {
    return Fixtures.pooledServer()
        .addService(
            Fixtures.service()
                .unary(
                    "Echo",
                    Text.class,
                    (cntl, request) -> {
                      entered.countDown();
                      release.await();
                      return request;
                    })
                .build());
  }

  @Test
  void theyAnswerWhenEveryWorkerIsBlockedAndTheLimitIsReached() throws Exception {
    try (Server server =
            blocking()
                .limit(Limit.MAX_WORKER_THREADS, 1)
                .concurrencyLimit(ConcurrencyLimit.of(1))
                .authenticator(credentials -> "anyone")
                .pages(PageOptions.DEFAULT.withAdminActions(true))
                .start();
        BaiduClient client = new BaiduClient(server.port())) {
      client.send(Fixtures.frame("Echo", 1, "hi"));
      entered.await();
      Pages pages = new Pages(server.port());
      assertThat(pages.text("/health")).isEqualTo("OK");
      assertThat(pages.text("/status")).contains("max_concurrency: 1\nconcurrency: 1\n");
      assertThat(pages.text("/threads?search=-worker-+PageLifeTest"))
          .contains("CountDownLatch.await");
      release.countDown();
      assertThat(Fixtures.messageOf(client.read())).isEqualTo("hi");
    }
  }

  @Test
  void aReporterDecidesTheHealthAndMayHangAlone() throws Exception {
    HealthReporter reporter =
        cntl -> {
          if (cntl.httpRequest().queryParameter("deep") == null) {
            return "fine";
          }
          entered.countDown();
          release.await();
          throw new RpcException(ErrorCode.UNAVAILABLE, "the database is away");
        };
    try (Server server =
        Fixtures.server().pages(PageOptions.DEFAULT.withHealthReporter(reporter)).start()) {
      Pages pages = new Pages(server.port());
      assertThat(pages.text("/health")).isEqualTo("fine");
      FutureTask<Pages.Answer> deep = new FutureTask<>(() -> pages.get("/health?deep"));
      new Thread(deep).start();
      entered.await();
      assertThat(pages.text("/version")).isEqualTo("unknown");
      release.countDown();
      assertThat(deep.get().status()).isEqualTo(503);
      assertThat(deep.get().body()).contains("the database is away");
    }
  }

  @Test
  void theInternalPortShowsADrainToItsEnd() throws Exception {
    try (Server server = blocking().internalPort(0).start();
        BaiduClient client = new BaiduClient(server.port());
        BaiduClient idle = new BaiduClient(server.port())) {
      client.send(Fixtures.frame("Echo", 1, "hi"));
      idle.call(Fixtures.frame("Other", 1, ""));
      entered.await();
      new Thread(server::close).start();
      assertThat(idle.isClosedByServer()).isTrue();
      Pages pages = new Pages(server.internalPort());
      assertThat(pages.get("/health").status()).isEqualTo(503);
      assertThat(pages.text("/status")).contains("state: draining", "\nconcurrency: 1\n");
      release.countDown();
      assertThat(Fixtures.messageOf(client.read())).isEqualTo("hi");
    }
  }

  @Test
  void closingRemovesTheVariablesAndThreads() throws Exception {
    Set<String> variables = Variables.list("").keySet();
    Set<Thread> threads = Thread.getAllStackTraces().keySet();
    try (Server server =
        blocking().pages(PageOptions.DEFAULT.withHealthReporter(cntl -> "OK")).start()) {
      Pages pages = new Pages(server.port());
      assertThat(pages.text("/health") + pages.text("/vars")).contains("process_uptime");
    }
    assertThat(Variables.list("").keySet()).isSubsetOf(variables);
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().matches("(oneport-\\d|bvar).*"))
        .isSubsetOf(threads);
  }

  @Test
  void methodsWhoseVariableNamesWouldClashAllHaveVariables() throws Exception {
    DescriptorProtos.ServiceDescriptorProto.Builder declared =
        DescriptorProtos.ServiceDescriptorProto.newBuilder().setName("S");
    List<String> names = List.of("Get", "GetLatency", "GetMax", "get");
    for (String name : names) {
      declared
          .addMethodBuilder()
          .setName(name)
          .setInputType(".fixture.Text")
          .setOutputType(".fixture.Text");
    }
    Descriptors.FileDescriptor file =
        Descriptors.FileDescriptor.buildFrom(
            DescriptorProtos.FileDescriptorProto.newBuilder()
                .setName("clash.proto")
                .addDependency(FixtureProto.getDescriptor().getName())
                .addService(declared)
                .build(),
            new Descriptors.FileDescriptor[] {FixtureProto.getDescriptor()});
    RpcService.Builder service = RpcService.builder(file, "S");
    names.forEach(name -> service.unary(name, Text.class, (cntl, request) -> request));
    try (Server server = Fixtures.server().addService(service.build()).start()) {
      Pages pages = new Pages(server.port());
      for (int i = 0; i < names.size(); i++) {
        for (int calls = 0; calls <= i; calls++) {
          pages.text("/S/" + names.get(i));
        }
      }
      String own = "rpc_server_" + server.port() + "_s_";
      assertThat(pages.text("/vars/" + own + "*_count").replace(own, "").lines())
          .containsExactlyInAnyOrder(
              "get_count : 1", "get_latency_count : 2", "get_max_2_count : 3", "get_2_count : 4");
    }
  }
}
