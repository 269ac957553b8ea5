package dev.oneport.restful.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceRouterTest {
  private static final Map<String, String> METHODS =
      Map.of("a", "a", "b", "b", "c", "c", "d", "d", "e", "e");

  private static ServiceRouter.Builder<String> builder(String mappings) {
    ServiceRouter.Builder<String> builder =
        ServiceRouter.<String>builder().addService("pkg.Svc", "Svc", METHODS, mappings, false);
    List.of("", "status", "health", "version", "vars").forEach(builder::reserve);
    return builder;
  }

  private static String outcome(ServiceRouter<String> router, String path) {
    Match<String> match = router.match(path);
    return match.kind() == Match.Kind.FOUND
        ? match.target() + "(" + match.unresolvedPath() + ")"
        : match.kind().name();
  }

  @TestFactory
  Stream<DynamicTest> answersAsBrpcDid() throws IOException {
    List<Value> cases = Cases.read("restful-mapping.json").getListValue().getValuesList();
    assertThat(cases).hasSize(29);
    return cases.stream()
        .map(value -> value.getStructValue().getFieldsMap())
        .map(c -> dynamicTest("[" + c.get("mappings").getStringValue() + "]", () -> replay(c)));
  }

  private static void replay(Map<String, Value> recorded) {
    String mappings = recorded.get("mappings").getStringValue();
    if (!recorded.get("valid").getBoolValue()) {
      assertThatIllegalArgumentException().isThrownBy(() -> builder(mappings).build());
      return;
    }
    ServiceRouter<String> router = builder(mappings).build();
    for (Value value : recorded.get("requests").getListValue().getValuesList()) {
      Map<String, Value> request = value.getStructValue().getFieldsMap();
      String path = request.get("path").getStringValue().split("\\?", -1)[0];
      Value method = request.get("method");
      String unresolved = request.get("unresolved").getStringValue();
      assertThat(outcome(router, path))
          .as(path)
          .isEqualTo(
              method.hasNullValue()
                  ? "NOT_FOUND"
                  : method.getStringValue() + "(" + unresolved + ")");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/Svc/c, c()",
    "//pkg.Svc//c/x//y/, c(x/y)",
    "/Svc, MISSING_METHOD_NAME",
    "/pkg.Svc/, MISSING_METHOD_NAME",
    "/Svc/a, NOT_FOUND",
    "/Svc/a/x, NOT_FOUND",
    "/Svc/nope, b(Svc/nope)",
    "/status/x, NOT_FOUND",
    "//, NOT_FOUND",
    "'', NOT_FOUND",
  })
  void defaultUrlsComeBeforeGlobalPatterns(String path, String expected) {
    assertThat(outcome(builder("/v1/a => a, * => b").build(), path)).isEqualTo(expected);
  }

  @Test
  void aMappedMethodKeepsItsDefaultUrlOnlyWhenAllowed() {
    ServiceRouter<String> hiding = builder("v1//a/ => a, *.x => a").build();
    assertThat(hiding.matchExact("/Svc/a")).isNull();
    assertThat(hiding.hasDefaultUrl("a")).isFalse();
    assertThat(hiding.mappedPaths("a")).containsExactly("/v1/a", "/*.x");
    assertThat(hiding.matchExact("/Svc/b")).isEqualTo("b");
    assertThat(hiding.matchExact("/pkg.Svc/b")).isEqualTo("b");
    assertThat(hiding.matchExact("/Svc/b/")).isNull();
    assertThat(hiding.hasDefaultUrl("b")).isTrue();
    assertThat(hiding.mappedPaths("b")).isEmpty();

    ServiceRouter<String> allowing =
        ServiceRouter.<String>builder().addService("S", "S", METHODS, "/ => a", true).build();
    assertThat(allowing.matchExact("/S/a")).isEqualTo("a");
    assertThat(allowing.mappedPaths("a")).containsExactly("/");
    assertThat(outcome(allowing, "/")).isEqualTo("a()");
  }

  @Test
  void defaultMethodTakesWhatNoOtherMethodDoes() {
    Map<String, String> methods = Map.of("get", "get", "default_method", "default");
    ServiceRouter<String> router =
        ServiceRouter.<String>builder().addService("p.Files", "Files", methods, "", false).build();
    assertThat(outcome(router, "/Files")).isEqualTo("default()");
    assertThat(outcome(router, "/Files/x/y")).isEqualTo("default(x/y)");
    assertThat(outcome(router, "/Files/get/y")).isEqualTo("get(y)");
  }

  @Test
  void aMatchNamesItsService() {
    ServiceRouter<String> router = builder("/v1/* => a").build();
    assertThat(router.match("/v1/x").serviceFullName()).isEqualTo("pkg.Svc");
    assertThat(router.match("/Svc").serviceFullName()).isEqualTo("pkg.Svc");
    assertThatIllegalStateException().isThrownBy(() -> router.match("/Svc").target());
  }

  @Test
  void nonAsciiPathsMatchTheirUtf8Bytes() {
    ServiceRouter<String> router = builder("/café/*.é => a").build();
    assertThat(outcome(router, "/cafÃ©/x.Ã©")).isEqualTo("a(x)");
    assertThat(router.mappedPaths("a")).containsExactly("/café/*.é");
  }

  @Test
  void findsEachOfThousandsOfPatternsAndCopesWithHugePaths() {
    StringJoiner mappings = new StringJoiner(",");
    for (int i = 0; i < 1000; i++) {
      mappings.add("/f/*.e" + i + " => a").add("/r" + i + "/* => b");
    }
    ServiceRouter<String> router = builder(mappings.toString()).build();
    List<String> outcomes = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      outcomes.add(outcome(router, "/f/x.e" + i) + outcome(router, "/r" + i + "/y"));
    }
    assertThat(outcomes).containsOnly("a(x)b(y)");
    assertThat(outcome(router, "/f/x.e1000")).isEqualTo("NOT_FOUND");
    assertThat(outcome(router, "/f/".repeat(1_000_000))).isEqualTo("NOT_FOUND");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /p -> a              | "/p -> a" of service pkg.Svc has no arrow
          /p => a /q => b      | put a comma between mappings
          ,                    | has only commas
          /p => a, ,/q => b    | remove the extra comma
          /p => x              | unknown method "x"; use one of: a, b, c, d, e
          /p#x => a            | remove or percent-encode it
          /p/q => a, p//q/ =>b | "p//q/ =>b" of service pkg.Svc has the same path as "/p/q => a"
          /Svc/x => a          | starts with /Svc, which belongs to service "pkg.Svc"
          /pkg.Svc => a        | starts with /pkg.Svc, which belongs to service "pkg.Svc"
          /vars/x => a         | "/vars/x => a" of service pkg.Svc collides with the built-in page /vars
          /vars/x => a         | under a prefix, or switch that page off
          """)
  void aBadMappingSaysWhatToChange(String mappings, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder(mappings).build())
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pkg.Svc   | Svc    | "pkg.Svc" is a duplicate
          other.Svc | Svc    | "other.Svc" and service "pkg.Svc" both need /Svc
          my.status | status | "my.status" collides with the built-in page /status
          my.v1     | v1     | "/v1/a => a" of service pkg.Svc starts with /v1, which belongs to service "my.v1"
          """)
  void aTakenServiceNameNamesBothSides(String fullName, String shortName, String message) {
    ServiceRouter.Builder<String> builder =
        builder("/v1/a => a").addService(fullName, shortName, METHODS, "", false);
    assertThatIllegalArgumentException().isThrownBy(builder::build).withMessageContaining(message);
  }

  @Test
  void aServiceNeedsAMethod() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder("").addService("p.Idle", "Idle", Map.of(), "", false))
        .withMessageContaining("\"p.Idle\" has no methods");
  }
}
