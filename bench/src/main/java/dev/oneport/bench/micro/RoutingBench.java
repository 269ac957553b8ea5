package dev.oneport.bench.micro;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.restful.internal.Match;
import dev.oneport.restful.internal.ServiceRouter;
import dev.oneport.restful.internal.template.PathTemplate;
import dev.oneport.restful.internal.template.RouteTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Finding a path's method and captures. Paths are spread over all routes, and equally long. */
public class RoutingBench extends MicroBench {
  private static final int PATHS = 1024;

  @Param({"10", "1000"})
  public int routes;

  private final byte[][] paths = new byte[PATHS][];
  private ServiceRouter<Integer> mappings = ServiceRouter.<Integer>builder().build();
  private RouteTable<Integer> templates = RouteTable.<Integer>builder().build();
  private int next;

  /** Builds both routers, and checks that each path finds its own route in them. */
  @Setup
  public void setUp() {
    Map<String, Integer> methods = new HashMap<>();
    StringJoiner mapped = new StringJoiner(", ");
    RouteTable.Builder<Integer> table = RouteTable.builder();
    for (int route = 0; route < routes; route++) {
      methods.put("method" + route, route);
      mapped.add(path(route, "*") + " => method" + route);
      table.add("GET", PathTemplate.ofRule(path(route, "{id}")), route, "method" + route);
    }
    mappings =
        ServiceRouter.<Integer>builder()
            .addService("bench.Things", "Things", methods, mapped.toString(), false)
            .build();
    templates = table.build();
    Random random = new Random(1);
    for (int i = 0; i < PATHS; i++) {
      int route = random.nextInt(routes);
      String path = path(route, "item42");
      paths[i] = path.getBytes(US_ASCII);
      if (mappings.match(path).target() != route
          || templates.match(path).candidates("GET").get(0).target() != route) {
        throw new IllegalStateException(path + " went to the wrong route");
      }
    }
  }

  @Benchmark
  public Match<Integer> mappings() {
    return mappings.match(nextPath());
  }

  @Benchmark
  public List<String> templates() {
    return templates.match(nextPath()).candidates("GET").get(0).captures();
  }

  /** Returns a new string, as a decoder would, so that no hash code is cached. */
  private String nextPath() {
    return new String(paths[next++ & (PATHS - 1)], ISO_8859_1);
  }

  private static String path(int route, String id) {
    return "/v1/things" + (1000 + route) + "/" + id + (route % 2 == 0 ? "" : "/stats");
  }
}
