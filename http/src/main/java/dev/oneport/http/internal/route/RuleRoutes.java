package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.service.ServerService;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.internal.binding.Binders;
import dev.oneport.restful.internal.binding.HttpRuleOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Collects the HttpRules of a server's methods, from their descriptors and from code. */
final class RuleRoutes {
  private RuleRoutes() {}

  /** Throws {@link IllegalArgumentException} for a rule that is malformed or names no method. */
  static List<HttpRoute> collect(ServiceTable services, Binders binders, Dialect dialect) {
    Map<String, ServerMethod> methods = new LinkedHashMap<>();
    Map<String, Set<HttpRule>> rules = new LinkedHashMap<>();
    for (ServerService service : services.services()) {
      if (!service.builtin()) {
        service.methods().values().forEach(method -> methods.put(method.toString(), method));
      }
    }
    methods.forEach(
        (name, method) ->
            rules.put(name, new LinkedHashSet<>(HttpRuleOptions.read(descriptor(method)))));
    for (Map.Entry<String, HttpRule> added : dialect.options().rules()) {
      Set<HttpRule> ofMethod = rules.get(added.getKey());
      if (ofMethod == null) {
        throw new IllegalArgumentException(
            "The rule \"%s\" is for the unknown method %s; the server has %s"
                .formatted(added.getValue(), added.getKey(), methods.keySet()));
      }
      ofMethod.add(added.getValue());
    }
    List<HttpRoute> routes = new ArrayList<>();
    methods.forEach(
        (name, method) -> {
          for (HttpRule rule : requireNonNull(rules.get(name))) {
            routes.add(
                HttpRoute.ofRule(method, binders.forRule(descriptor(method), rule), dialect));
          }
        });
    return routes;
  }

  private static MethodDescriptor descriptor(ServerMethod method) {
    return requireNonNull(method.rpc().descriptor());
  }
}
