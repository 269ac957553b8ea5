package dev.oneport.server.internal;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.ExtensionRegistry;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.server.internal.tls.TlsSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What the builder has been told. A server reads it only while it starts. */
public final class Settings {
  /** A service and its mappings. */
  public record Added(RpcService service, String mappings) {}

  public final List<Added> services = new ArrayList<>();
  public final List<RouteGroup> routeGroups = new ArrayList<>();
  public final Map<String, MethodOptions> filterChains = new TreeMap<>();
  public final List<HttpMiddleware> middleware = new ArrayList<>();
  public final List<Protocol> protocols = new ArrayList<>();
  public final List<Descriptor> types = new ArrayList<>();
  public final CallConfig callConfig = new CallConfig();

  /** Null for every interface. */
  public @Nullable String host;

  public int port = 8000;
  public NetworkSettings network = NetworkSettings.DEFAULT;
  public @Nullable TlsSettings tls;

  /** Negative for none. */
  public int internalPort = -1;

  public PageOptions pages = PageOptions.DEFAULT;
  public MethodOptions methodOptions = MethodOptions.DEFAULT;
  public HttpOptions http = HttpOptions.DEFAULT;
  public Limits limits = Limits.DEFAULT;
  public ConcurrencyLimit concurrencyLimit = ConcurrencyLimit.NONE;
  public @Nullable Authenticator authenticator;
  public @Nullable Executor executor;
  public int ioThreads = Runtime.getRuntime().availableProcessors();
  public boolean forceNio;
  public boolean reflection = true;
  public ExtensionRegistry extensions = ExtensionRegistry.getEmptyRegistry();
}
