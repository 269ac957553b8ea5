package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.BlockingRpcChannel;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Message;
import com.google.protobuf.RpcCallback;
import com.google.protobuf.RpcChannel;
import com.google.protobuf.RpcController;
import com.google.protobuf.ServiceException;
import dev.oneport.client.internal.call.Engine;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.text.Lookups;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls the servers behind one target, over one multiplexed connection to each. Build one per
 * target and share it: it is thread-safe, and has an I/O thread of its own.
 *
 * <pre>{@code
 * try (Channel channel = Channel.builder().target("localhost:8000").build()) {
 *   ClientMethod<EchoRequest, EchoResponse> echo = channel.method(
 *       Demo.getDescriptor(), "EchoService", "Echo", EchoRequest.class, EchoResponse.class);
 *   EchoResponse response = echo.call(EchoRequest.newBuilder().setMessage("hello").build());
 * }
 * }</pre>
 *
 * <p>It also serves protobuf's generic stubs. They may be given a {@link ClientController}, null,
 * or the {@link Controller} of the incoming call that they serve.
 */
public final class Channel implements BlockingRpcChannel, RpcChannel, AutoCloseable {
  private final ChannelOptions options;
  private final @Nullable Supplier<String> credentials;
  private final boolean needsHashKey;
  private final Engine engine;
  private final Map<MethodDescriptor, BoundMethod> methods = new ConcurrentHashMap<>();

  private Channel(ChannelSettings settings) {
    options = new ChannelOptions(settings);
    credentials = settings.credentials;
    needsHashKey = options.wide.balancer == Balancer.CONSISTENT_HASH;
    engine = Engine.start(settings.parts(options.wide));
  }

  /** Starts on a channel that speaks baidu_std. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a controller for a call. */
  public ClientController newController() {
    return new ClientController(engine.parts().wire().name());
  }

  /**
   * Returns a method of a service in a proto file.
   *
   * @throws IllegalArgumentException if a name or a type is wrong; the message says what there is
   */
  public <I extends Message, O extends Message> ClientMethod<I, O> method(
      FileDescriptor file, String service, String method, Class<I> request, Class<O> response) {
    return method(Lookups.method(Lookups.service(file, service), method), request, response);
  }

  /**
   * Returns a method by its descriptor. Without generated code, give {@code DynamicMessage.class}.
   */
  public <I extends Message, O extends Message> ClientMethod<I, O> method(
      MethodDescriptor method, Class<I> request, Class<O> response) {
    return new ClientMethod<>(bound(method), request, response);
  }

  /** Makes a call and waits. The cause of the exception is an {@link RpcException}. */
  @Override
  public Message callBlockingMethod(
      MethodDescriptor method,
      @Nullable RpcController controller,
      Message request,
      Message prototype)
      throws ServiceException {
    try {
      return bound(method).call(own(controller), request, prototype);
    } catch (RpcException e) {
      throw new ServiceException(e.text(), e);
    }
  }

  /**
   * Starts a call. {@code done} runs on one of the channel's workers. After a failure it gets null,
   * and the controller has the failure.
   */
  @Override
  public void callMethod(
      MethodDescriptor method,
      @Nullable RpcController controller,
      Message request,
      Message prototype,
      RpcCallback<@Nullable Message> done) {
    bound(method)
        .callBack(
            own(controller),
            request,
            prototype,
            (response, failure) -> {
              if (failure != null && controller instanceof Controller incoming) {
                incoming.setFailed(failure);
              }
              done.run(response);
            });
  }

  private ClientController own(@Nullable RpcController given) {
    if (given instanceof ClientController controller) {
      return controller;
    }
    if (given instanceof Controller incoming) {
      return newController().setParent(incoming);
    }
    if (given != null) {
      throw new IllegalArgumentException(
          "Use the channel's newController(), not a " + given.getClass().getName());
    }
    return newController();
  }

  private BoundMethod bound(MethodDescriptor method) {
    BoundMethod known = methods.get(method);
    return known != null ? known : methods.computeIfAbsent(method, this::bind);
  }

  private BoundMethod bind(MethodDescriptor method) {
    return new BoundMethod(engine, method, options.of(method), credentials, needsHashKey);
  }

  /**
   * Cancels the calls in flight, and ends the channel's connections, threads and variables. It
   * returns when that is done, or at once on an I/O thread or in one of the channel's callbacks.
   */
  @Override
  public void close() {
    engine.close();
  }

  /** Collects a channel's options. Not thread-safe. */
  public static final class Builder {
    private final ChannelSettings settings = new ChannelSettings();

    private Builder() {}

    /**
     * Names the servers: {@code host:port}, {@code list://host:port,host:port}, {@code
     * file://PATH}, {@code dns://host:port}, or a scheme added with {@link #naming}.
     */
    public Builder target(String target) {
      settings.wide.target = requireNonNull(target, "target").strip();
      return this;
    }

    /** Names the channel in variables, in place of its target, and in a configuration file. */
    public Builder name(String name) {
      settings.name = requireNonNull(name, "name");
      return this;
    }

    /** Sets the protocol. */
    public Builder protocol(ChannelProtocol protocol) {
      settings.wide.protocol = requireNonNull(protocol, "protocol");
      return this;
    }

    /** Sets how a server is chosen; round robin by default. */
    public Builder balancer(Balancer balancer) {
      settings.wide.balancer = requireNonNull(balancer, "balancer");
      return this;
    }

    /** Encrypts the connections. */
    public Builder tls(ClientTlsOptions tls) {
      settings.tls = requireNonNull(tls, "tls");
      return this;
    }

    /**
     * Sends credentials: as gRPC's {@code authorization}, or as baidu_std's authentication data
     * with a connection's first call. They are asked for at each call, and the supplier must not
     * block.
     */
    public Builder credentials(Supplier<String> credentials) {
      settings.credentials = requireNonNull(credentials, "credentials");
      return this;
    }

    /** Adds settings for every method. */
    public Builder options(CallOptions options) {
      settings.wide.options = options.within(settings.wide.options);
      return this;
    }

    /** Adds settings for every method of a service. */
    public Builder options(ServiceDescriptor service, CallOptions options) {
      return add(service.getFullName(), options);
    }

    /** Adds settings for one method. */
    public Builder options(ServiceDescriptor service, String method, CallOptions options) {
      return add(Lookups.method(service, method).getFullName(), options);
    }

    private Builder add(String name, CallOptions options) {
      settings.optionsByName.merge(name, options, (earlier, later) -> later.within(earlier));
      return this;
    }

    /** Adds a filter around every unary call, inside the earlier ones. */
    public Builder filter(ClientFilter filter) {
      return options(CallOptions.DEFAULT.withFilter(filter));
    }

    /** Adds a filter around every streaming call, inside the earlier ones. */
    public Builder streamFilter(ClientStreamFilter filter) {
      return options(CallOptions.DEFAULT.withStreamFilter(filter));
    }

    /** Gives a filter a name that the configuration file can list. */
    public Builder registerFilter(String name, ClientFilter filter) {
      settings.filters.put(name, filter);
      return this;
    }

    /** Gives a stream filter a name that the configuration file can list. */
    public Builder registerStreamFilter(String name, ClientStreamFilter filter) {
      settings.streamFilters.put(name, filter);
      return this;
    }

    /**
     * Reads the {@code client} section of a YAML file now. Its channel-wide keys, and those of the
     * entry with this channel's {@link #name}, act like calls of this builder, so they replace
     * earlier calls and yield to later ones. The names of filters are looked up by {@link #build}.
     *
     * @throws IllegalArgumentException with the file and line of a fault
     * @throws UncheckedIOException if the file cannot be read
     */
    public Builder config(Path file) {
      settings.readConfig(requireNonNull(file, "file"));
      return this;
    }

    /**
     * Looks up targets that start with {@code scheme://} there. It can replace a built-in scheme.
     */
    public Builder naming(String scheme, NamingService service) {
      settings.schemes.put(requireNonNull(scheme, "scheme"), service::lookUp);
      return this;
    }

    /** Sets how often names are looked up again; 5 seconds by default. */
    public Builder refreshInterval(Duration interval) {
      settings.refreshInterval = Checks.positiveTime("refresh interval", interval);
      return this;
    }

    /** Sets how long connecting may take, handshakes included; 5 seconds by default. */
    public Builder connectTimeout(Duration limit) {
      settings.wide.connectTimeout = Checks.positiveTime("connect timeout", limit);
      return this;
    }

    /**
     * Lets retries and backups add this share to the calls, with up to {@code burst} of them saved
     * up; by default 0.1 and 100.
     */
    public Builder retryBudget(double share, int burst) {
      if (!(share >= 0 && share <= 10) || burst < 1) {
        throw new IllegalArgumentException(
            "A retry budget needs a share from 0 to 10 and a burst of at least 1, got "
                + share
                + " and "
                + burst);
      }
      settings.retryShare = share;
      settings.retryBurst = burst;
      return this;
    }

    /** Changes one limit. Those that only a server has are ignored. */
    public Builder limit(Limit limit, long value) {
      settings.limits = settings.limits.with(limit, value);
      return this;
    }

    /** Sets the proto2 extensions that responses are parsed with. */
    public Builder extensions(ExtensionRegistry extensions) {
      settings.extensions = requireNonNull(extensions, "extensions");
      return this;
    }

    /**
     * Builds the channel. It reads the files that were named, but waits neither for DNS nor for a
     * server.
     *
     * @throws IllegalArgumentException if the target, a file or an option is wrong
     */
    public Channel build() {
      return new Channel(settings);
    }
  }
}
