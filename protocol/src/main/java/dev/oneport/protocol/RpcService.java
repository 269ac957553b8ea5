package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.BlockingService;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Service;
import dev.oneport.protocol.internal.text.Lookups;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * A protobuf service and its handlers. Immutable; several servers may share one.
 *
 * <pre>{@code
 * RpcService echo = RpcService.builder(Demo.getDescriptor(), "EchoService")
 *     .unary("Echo", EchoRequest.class,
 *         (cntl, request) -> EchoResponse.newBuilder().setMessage(request.getMessage()).build())
 *     .build();
 * }</pre>
 */
public final class RpcService {
  private final ServiceDescriptor descriptor;
  private final List<RpcMethod> methods;
  private final boolean allowsDefaultUrls;

  private final MethodOptions options;

  /** The methods with only their own settings. */
  private final List<RpcMethod> declared;

  private RpcService(
      ServiceDescriptor descriptor,
      MethodOptions options,
      List<RpcMethod> declared,
      boolean allowsDefaultUrls) {
    declared.forEach(Bindings::checkOwnOptions);
    this.descriptor = descriptor;
    this.options = options;
    this.declared = declared;
    methods = declared.stream().map(m -> m.with(m.options().within(options))).toList();
    this.allowsDefaultUrls = allowsDefaultUrls;
  }

  /** Starts on the service of that name in a proto file. */
  public static Builder builder(FileDescriptor file, String serviceName) {
    return builder(Lookups.service(file, serviceName));
  }

  /** Starts on a service with no method bound. */
  public static Builder builder(ServiceDescriptor descriptor) {
    return new Builder(descriptor);
  }

  /** Starts on a generic service, with its unary methods bound. */
  public static Builder builder(Service service) {
    return GenericServices.bind(service, builder(service.getDescriptorForType()));
  }

  /** Starts on a generic blocking service, with its unary methods bound. */
  public static Builder builder(BlockingService service) {
    return GenericServices.bind(service, builder(service.getDescriptorForType()));
  }

  /** Returns the descriptor. */
  public ServiceDescriptor descriptor() {
    return descriptor;
  }

  /** Returns every method in declared order. Unbound ones answer "not implemented". */
  public List<RpcMethod> methods() {
    return methods;
  }

  /** Returns whether mapped methods keep their {@code /Service/Method} URL. */
  public boolean allowsDefaultUrls() {
    return allowsDefaultUrls;
  }

  /** Changes the settings for all methods. {@code Access} finds this and the next by name. */
  RpcService withOptions(UnaryOperator<MethodOptions> change) {
    return new RpcService(descriptor, change.apply(options), declared, allowsDefaultUrls);
  }

  /** Changes one method's own settings. */
  RpcService withOptions(String method, UnaryOperator<MethodOptions> change) {
    List<RpcMethod> changed = new ArrayList<>(declared);
    int index = Lookups.method(descriptor, method).getIndex();
    changed.set(index, declared.get(index).with(change.apply(declared.get(index).options())));
    return new RpcService(descriptor, options, changed, allowsDefaultUrls);
  }

  /** Binds handlers to methods. A wrong name, type or shape fails at once. Not thread-safe. */
  public static final class Builder {
    private final Bindings bindings;
    private final Map<MethodDescriptor, MethodOptions> methodOptions = new HashMap<>();
    private MethodOptions serviceOptions = MethodOptions.DEFAULT;
    private boolean allowsDefaultUrls;

    private Builder(ServiceDescriptor descriptor) {
      bindings = new Bindings(descriptor);
    }

    /** Binds a unary method to a handler that may block. */
    public <I extends Message> Builder unary(
        String method, Class<I> requestType, Handler.Unary<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a unary method to a handler that completes later. */
    public <I extends Message> Builder unaryAsync(
        String method, Class<I> requestType, Handler.UnaryAsync<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a method that returns a stream. */
    public <I extends Message> Builder serverStreaming(
        String method, Class<I> requestType, Handler.ServerStreaming<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a method that takes a stream. */
    public <I extends Message> Builder clientStreaming(
        String method, Class<I> requestType, Handler.ClientStreaming<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a method that takes and returns a stream. */
    public <I extends Message> Builder bidiStreaming(
        String method, Class<I> requestType, Handler.BidiStreaming<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a streaming method of any shape to a handler that holds no thread. */
    public <I extends Message> Builder streamingAsync(
        String method, Class<I> requestType, Handler.StreamingAsync<I> handler) {
      return bind(method, Bindings.prototypeOf(requestType), handler);
    }

    /** Binds a handler that takes messages like {@code requestPrototype}, dynamic ones included. */
    public Builder bind(String method, Message requestPrototype, Handler handler) {
      bindings.add(method, requestPrototype, requireNonNull(handler, "handler"));
      return this;
    }

    /** Adds settings for all methods. */
    public Builder options(MethodOptions options) {
      serviceOptions = options.within(serviceOptions);
      return this;
    }

    /** Adds settings for one method. */
    public Builder options(String method, MethodOptions options) {
      methodOptions.merge(
          Lookups.method(bindings.service(), method),
          options,
          (earlier, later) -> later.within(earlier));
      return this;
    }

    /** Runs the named methods, or all if none is named, on the I/O threads. They must not block. */
    public Builder nonBlocking(String... methods) {
      return apply(MethodOptions.DEFAULT.withNonBlocking(), methods);
    }

    /** Lets the named methods, or all if none is named, read HTTP bodies as they arrive. */
    public Builder progressiveRead(String... methods) {
      return apply(MethodOptions.DEFAULT.withProgressiveRead(), methods);
    }

    /** Adds a filter to the named methods, or to the service if none is named. */
    public Builder filter(ServerFilter filter, String... methods) {
      return apply(MethodOptions.DEFAULT.withFilter(filter), methods);
    }

    /** Adds a stream filter to the named methods, or to the service if none is named. */
    public Builder streamFilter(ServerStreamFilter filter, String... methods) {
      return apply(MethodOptions.DEFAULT.withStreamFilter(filter), methods);
    }

    /** Lets mapped methods keep their {@code /Service/Method} URL. */
    public Builder allowDefaultUrls() {
      allowsDefaultUrls = true;
      return this;
    }

    /** Returns the service. */
    public RpcService build() {
      List<RpcMethod> methods = new ArrayList<>();
      for (MethodDescriptor method : bindings.service().getMethods()) {
        methods.add(
            bindings.toMethod(method, methodOptions.getOrDefault(method, MethodOptions.DEFAULT)));
      }
      return new RpcService(bindings.service(), serviceOptions, methods, allowsDefaultUrls);
    }

    private Builder apply(MethodOptions options, String... methods) {
      for (String method : methods) {
        options(method, options);
      }
      return methods.length == 0 ? options(options) : this;
    }
  }
}
