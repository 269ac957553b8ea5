package dev.oneport.restful.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * brpc's HTTP routing: {@code /Service/Method} and {@code PATH => method} mappings. Paths are raw:
 * no query, not decoded, one char per wire byte. Immutable and thread-safe. A match costs a step
 * per segment and suffix character that it compares, however many mappings there are.
 *
 * @param <T> whatever the caller uses for a method; compared with {@code equals}
 */
public final class ServiceRouter<T> {
  private static final String DEFAULT_METHOD = "default_method";

  private record Service<T>(
      String fullName,
      String shortName,
      Map<String, T> methods,
      List<Mapping> mappings,
      boolean allowDefaultUrl) {}

  /** A service's default URLs. A method that has lost its own maps to a NOT_FOUND match. */
  private record DefaultUrls<T>(Map<String, Match<T>> byMethod, Match<T> bareService) {}

  private final Match<T> notFound = Match.notFound();
  private final Set<String> reserved;
  private final Map<String, DefaultUrls<T>> servicesByName = new HashMap<>();
  private final Map<String, T> exactUrls = new HashMap<>();
  private final Set<T> withDefaultUrl = new HashSet<>();
  private final Map<T, List<String>> mappedPaths = new HashMap<>();
  private final PatternTree<T> patterns = new PatternTree<>();

  private ServiceRouter(Set<String> reserved, List<Service<T>> services) {
    this.reserved = new HashSet<>(reserved);
    for (Service<T> service : services) {
      add(service);
    }
    mappedPaths.replaceAll((target, paths) -> List.copyOf(paths));
  }

  /** Returns a builder with no services and no reserved names. */
  public static <T> Builder<T> builder() {
    return new Builder<>();
  }

  private void add(Service<T> service) {
    Map<String, Match<T>> byMethod = new HashMap<>();
    for (Map.Entry<String, T> method : service.methods().entrySet()) {
      String name = method.getKey();
      T target = method.getValue();
      Match<T> found = Match.found(target, service.fullName());
      boolean mapped = false;
      for (Mapping mapping : service.mappings()) {
        if (mapping.method().equals(name)) {
          mapped = true;
          patterns.put(mapping.wirePath(), found);
          mappedPaths.computeIfAbsent(target, unused -> new ArrayList<>()).add(mapping.path());
        }
      }
      if (mapped && !service.allowDefaultUrl()) {
        byMethod.put(name, notFound);
      } else {
        byMethod.put(name, found);
        withDefaultUrl.add(target);
        exactUrls.put("/" + service.fullName() + "/" + name, target);
        exactUrls.put("/" + service.shortName() + "/" + name, target);
      }
    }
    DefaultUrls<T> urls = new DefaultUrls<>(byMethod, Match.missingMethodName(service.fullName()));
    servicesByName.put(service.fullName(), urls);
    servicesByName.put(service.shortName(), urls);
  }

  /**
   * Returns the method whose default URL is exactly {@code rawPath}, by the service's short or full
   * name, or null. One hash lookup and no allocation.
   */
  public @Nullable T matchExact(String rawPath) {
    return exactUrls.get(rawPath);
  }

  /** Applies all of brpc's rules, those of {@link #matchExact} included. */
  public Match<T> match(String rawPath) {
    String path = Paths.normalize(rawPath);
    String first = Paths.firstSegment(path);
    if (reserved.contains(first)) {
      return notFound;
    }
    DefaultUrls<T> service = servicesByName.get(first);
    Match<T> match = service == null ? null : matchMethod(service, path, 1 + first.length());
    if (match == null) {
      match = patterns.match(path);
    }
    return match == null ? notFound : match;
  }

  private @Nullable Match<T> matchMethod(DefaultUrls<T> service, String path, int serviceEnd) {
    boolean bare = serviceEnd == path.length();
    if (!bare) {
      int methodEnd = Paths.segmentEnd(path, serviceEnd + 1);
      Match<T> named = service.byMethod().get(path.substring(serviceEnd + 1, methodEnd));
      if (named != null) {
        return named.leaving(path, methodEnd, path.length());
      }
    }
    Match<T> fallback = service.byMethod().get(DEFAULT_METHOD);
    if (fallback != null) {
      return fallback.leaving(path, serviceEnd, path.length());
    }
    return bare ? service.bareService() : null;
  }

  /** Returns the paths mapped to {@code target} in the order written, such as {@code /v1/q/*}. */
  public List<String> mappedPaths(T target) {
    return mappedPaths.getOrDefault(target, List.of());
  }

  /** Returns whether {@code /Service/Method} reaches {@code target}. */
  public boolean hasDefaultUrl(T target) {
    return withDefaultUrl.contains(target);
  }

  /**
   * Collects services and reserved names in any order. Every failure is an {@link
   * IllegalArgumentException} that says what to change. Not thread-safe.
   */
  public static final class Builder<T> {
    private static final String MOVE_THE_PAGE =
        ", or move the built-in pages under a prefix, or switch that page off";

    private final Set<String> reserved = new HashSet<>();
    private final List<Service<T>> services = new ArrayList<>();

    private Builder() {}

    /**
     * Keeps a first segment for a built-in page: no service or mapping may take it, and no path
     * under it matches a global pattern. The empty string stands for {@code /}, which a mapping may
     * still name, as in brpc, but then never matches.
     */
    public Builder<T> reserve(String firstSegment) {
      if (firstSegment.contains("/")) {
        throw new IllegalArgumentException(
            "Cannot reserve \"" + firstSegment + "\"; pass one segment, without slashes");
      }
      reserved.add(firstSegment);
      return this;
    }

    /**
     * Adds a service.
     *
     * @param shortName its name without the package; pass the full name to claim no short one
     * @param mappings comma-separated {@code PATH => method} items, or blank for none
     * @param allowDefaultUrl whether mapped methods keep {@code /Service/Method} too
     */
    public Builder<T> addService(
        String fullName,
        String shortName,
        Map<String, T> methodsByName,
        String mappings,
        boolean allowDefaultUrl) {
      if (methodsByName.isEmpty()) {
        throw new IllegalArgumentException(
            "Service \"" + fullName + "\" has no methods; declare one, or leave the service out");
      }
      List<Mapping> parsed = Mapping.parseAll(fullName, mappings);
      for (Mapping mapping : parsed) {
        if (!methodsByName.containsKey(mapping.method())) {
          throw mapping.invalid(
              "names the unknown method \""
                  + mapping.method()
                  + "\"; use one of: "
                  + String.join(", ", new TreeSet<>(methodsByName.keySet())));
        }
      }
      services.add(
          new Service<>(fullName, shortName, Map.copyOf(methodsByName), parsed, allowDefaultUrl));
      return this;
    }

    /** Checks that no two names or paths collide, and returns the router. */
    public ServiceRouter<T> build() {
      Map<String, String> nameOwners = new HashMap<>();
      for (Service<T> service : services) {
        claimName(service.fullName(), service, nameOwners);
        if (!service.shortName().equals(service.fullName())) {
          claimName(service.shortName(), service, nameOwners);
        }
      }
      Map<String, Mapping> pathOwners = new HashMap<>();
      for (Service<T> service : services) {
        for (Mapping mapping : service.mappings()) {
          checkRoot(mapping, nameOwners);
          claimPath(mapping, pathOwners);
        }
      }
      return new ServiceRouter<>(reserved, services);
    }

    private void claimName(String name, Service<T> service, Map<String, String> nameOwners) {
      String subject = "Service \"" + service.fullName() + "\" ";
      if (reserved.contains(name)) {
        throw new IllegalArgumentException(
            subject + collidesWithPage(name) + "; rename the service" + MOVE_THE_PAGE);
      }
      String owner = nameOwners.putIfAbsent(name, service.fullName());
      if (service.fullName().equals(owner)) {
        throw new IllegalArgumentException(
            subject + "is a duplicate: it was already added; add it once, with all its mappings");
      }
      if (owner != null) {
        throw new IllegalArgumentException(
            subject + "and service \"" + owner + "\" both need /" + name + "; rename one of them");
      }
    }

    private void checkRoot(Mapping mapping, Map<String, String> nameOwners) {
      String root = mapping.root();
      if (!root.isEmpty() && reserved.contains(root)) {
        throw mapping.invalid(
            collidesWithPage(root) + "; start the path differently" + MOVE_THE_PAGE);
      }
      String owner = nameOwners.get(root);
      if (owner != null) {
        throw mapping.invalid(
            "starts with /"
                + root
                + ", which belongs to service \""
                + owner
                + "\"; start the path differently");
      }
    }

    private static void claimPath(Mapping mapping, Map<String, Mapping> pathOwners) {
      Mapping owner = pathOwners.putIfAbsent(mapping.wirePath(), mapping);
      if (owner != null) {
        throw mapping.invalid(
            "has the same path as \""
                + owner.item()
                + "\" of service "
                + owner.service()
                + "; remove or change one of them");
      }
    }

    private static String collidesWithPage(String name) {
      return "collides with the built-in page /" + name;
    }
  }
}
