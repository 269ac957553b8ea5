package dev.oneport.protocol.internal.access;

import com.google.protobuf.Message;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import java.lang.reflect.Method;
import java.util.function.UnaryOperator;

/** Gives Oneport's other packages the package-private methods of public types. Thread-safe. */
public final class Access {
  private static final Method HTTP_RULE = find(JsonCodec.class, "httpRule");
  private static final Method GIVEN_DETAILS = find(RpcException.class, "givenDetails");
  private static final Method OF_ROUTE =
      find(
          RpcMethod.class,
          "ofRoute",
          String.class,
          String.class,
          Message.class,
          Handler.class,
          MethodOptions.class);
  private static final Method WITH_OPTIONS =
      find(RpcService.class, "withOptions", UnaryOperator.class);
  private static final Method WITH_METHOD_OPTIONS =
      find(RpcService.class, "withOptions", String.class, UnaryOperator.class);

  private Access() {}

  /** Returns the HttpRule operations of a codec, in its style and with its settings. */
  public static HttpRuleJson httpRule(JsonCodec codec) {
    return (HttpRuleJson) call(HTTP_RULE, codec);
  }

  /** Returns a failure's details as they were given, which is unpacked unless they were an Any. */
  public static Message[] givenDetails(RpcException failure) {
    return (Message[]) call(GIVEN_DETAILS, failure);
  }

  /** Makes the method of an HTTP route, whose handler is unary and takes a {@code prototype}. */
  public static RpcMethod routeMethod(
      String group, String name, Message prototype, Handler handler, MethodOptions options) {
    return (RpcMethod) call(OF_ROUTE, RpcMethod.class, group, name, prototype, handler, options);
  }

  /** Returns a copy of a service in which the settings for all methods are changed. */
  public static RpcService withOptions(RpcService service, UnaryOperator<MethodOptions> change) {
    return (RpcService) call(WITH_OPTIONS, service, change);
  }

  /** Returns a copy of a service in which one method's own settings are changed. */
  public static RpcService withOptions(
      RpcService service, String method, UnaryOperator<MethodOptions> change) {
    return (RpcService) call(WITH_METHOD_OPTIONS, service, method, change);
  }

  private static Object call(Method method, Object receiver, Object... arguments) {
    try {
      return method.invoke(receiver, arguments);
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof RuntimeException thrown) {
        throw thrown;
      }
      throw new LinkageError("Cannot call " + method, e);
    }
  }

  private static Method find(Class<?> owner, String name, Class<?>... parameters) {
    try {
      Method method = owner.getDeclaredMethod(name, parameters);
      method.setAccessible(true);
      return method;
    } catch (NoSuchMethodException e) {
      throw new LinkageError(
          owner.getName() + "." + name + " is missing; keep it when shrinking the jar", e);
    }
  }
}
