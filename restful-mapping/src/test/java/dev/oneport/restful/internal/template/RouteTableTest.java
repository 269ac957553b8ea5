package dev.oneport.restful.internal.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.oneport.restful.internal.BindingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteTableTest {
  /** "METHOD template" is a rule, "METHOD root path" a route; a last word "if..." a condition. */
  private static RouteTable<String> table(String... specs) {
    RouteTable.Builder<String> builder = RouteTable.builder();
    for (String spec : specs) {
      String[] words = spec.split(" ", -1);
      PathTemplate template =
          words.length == 2
              ? PathTemplate.ofRule(words[1])
              : PathTemplate.ofRoute(words[1], words[2]);
      if (words.length == 4) {
        builder.addConditional(words[0], template, spec, "owner of " + words[1]);
      } else {
        builder.add(words[0], template, spec, "owner of " + words[1]);
      }
    }
    return builder.build();
  }

  private static List<String> targets(RouteTable<String> table, String method, String path) {
    return table.match(path).candidates(method).stream().map(Candidate::target).toList();
  }

  private static void assertOrderHoweverAdded(String method, String path, String... bestFirst) {
    List<String> specs = new ArrayList<>(List.of(bestFirst));
    Random random = new Random(1);
    for (int i = 0; i < 20; i++) {
      Collections.shuffle(specs, random);
      assertThat(targets(table(specs.toArray(String[]::new)), method, path))
          .containsExactly(bestFirst);
    }
  }

  @Test
  void rulesGoByVerbThenLeftmostAtomThenMethod() {
    assertOrderHoweverAdded(
        "GET",
        "/a/b:v",
        "* /a/b:v",
        "GET /a/b/**:v",
        "GET /**:v",
        "GET /a/b%3Av",
        "GET /a/{x}",
        "* /a/*",
        "GET /a/*/**",
        "GET /a/**",
        "GET /*/b%3Av",
        "GET /**");
  }

  @Test
  void routesGoByLiteralsThenVariablesThenLeftmostAtom() {
    assertOrderHoweverAdded(
        "GET",
        "/g/a/b/c",
        "GET /g /a/b/c",
        "GET /g /a/b/{z}",
        "GET /g /{x}/b/c",
        "GET /g /a/{y:[a-z]}/{z}",
        "GET /g /a/{y}/{z}",
        "GET /g /a/{y}/{tail:*}",
        "GET /g /a/{tail:*}",
        "GET /g /{tail:*}");
    assertOrderHoweverAdded("POST", "/g/7:run", "POST /g /{id}:run", "POST /g /{id}");
  }

  @Test
  void rulesAndRoutesAreMergedByTheRuleOrder() {
    assertOrderHoweverAdded(
        "GET",
        "/a/b",
        "GET /a /b if",
        "GET /a/b",
        "GET /a /{x:b}",
        "GET /a/*",
        "GET /a /{tail:*}",
        "GET /a/**");
  }

  @Test
  void conditionalRoutesKeepTheirOrderAndPrecedeTheFallback() {
    RouteTable<String> table = table("GET /a /{x}", "GET /a /{z} if2", "GET /a /{y} if1");
    assertThat(targets(table, "GET", "/a/1"))
        .containsExactly("GET /a /{z} if2", "GET /a /{y} if1", "GET /a /{x}");
  }

  @Test
  void onlyTheBestRootTakesPart() {
    RouteTable<String> table =
        table("GET / /", "GET /{org} /{tail:*}", "GET /admin /users", "GET /admin/{area}/x /{id}");
    assertThat(targets(table, "GET", "/")).containsExactly("GET / /");
    assertThat(targets(table, "GET", "/acme/users")).containsExactly("GET /{org} /{tail:*}");
    assertThat(targets(table, "GET", "/admin/users")).containsExactly("GET /admin /users");
    assertThat(targets(table, "GET", "/admin/a/x/1")).containsExactly("GET /admin/{area}/x /{id}");
    assertThat(targets(table, "GET", "/admin/other")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GET /                    | /                  | []
          GET /                    | //                 |
          GET /{a=**}              | /                  | []
          GET /{a=**}              | *                  |
          GET /{a=**}              | /x//../%2e/        | [x//.././]
          GET /{a=x/**}            | /%78/y%2fz%20      | [x/y%2fz ]
          GET /{a=x}/{b}           | /x/%252F           | [x, %2F]
          GET /{a}/*/{b=*/y}       | /1/2/3/y           | [1, 3/y]
          GET /a/{b}               | /a/b/              |
          GET /a/*/c               | /a//c              |
          GET /caf%C3%A9           | /cafÃ©             | []
          GET /{a}:v               | /x:y:v             | [x:y]
          GET /{a}:v               | /:v                |
          GET /{a}:v               | /x:%76             | [x]
          GET /{a}:v:w             | /x:v:w             | [x]
          GET /{a=**}:v            | /x:v/y             |
          GET /f/{a=**}:v          | /f:v               | []
          GET /u /{id}             | //u/a%2Fb//        | [a/b]
          GET /u /                 | /u/                | []
          GET /u /{id:[0-9]+}      | /u/%312            | [12]
          GET /u /{id:[0-9]+}      | /u/a1              |
          GET /u /{id:[0-9]+}      | /u/1%0A            |
          GET /u /{id:[0-9]+}:run  | /u/1:run/          | [1]
          GET /{org} /{tail:*}     | /o/a/b%20c/        | [o, a/b c]
          GET /u /{tail:*}         | /u/                |
          """)
  void captures(String spec, String path, String expected) {
    List<Candidate<String>> candidates = table(spec).match(path).candidates("GET");
    assertThat(candidates.isEmpty() ? null : candidates.get(0).captures().toString())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"GET /a/*", "GET /a/{b}", "GET /a/**", "GET /a /{b:[0-9]+}"})
  void aBrokenEscapeIsAnErrorOnlyOnceARouteIsChosen(String spec) {
    RouteTable<String> table = table(spec);
    assertThat(targets(table, "GET", "/%zz/1")).isEmpty();
    Candidate<String> chosen = table.match("/a/%FF").candidates("GET").get(0);
    assertThatExceptionOfType(BindingException.class).isThrownBy(chosen::captures);
  }

  @Test
  void headFallsBackToGet() {
    assertThat(targets(table("* /**", "GET /a", "PUT /a"), "HEAD", "/a"))
        .containsExactly("GET /a", "* /**");
    assertThat(targets(table("* /**", "GET /a", "HEAD /*"), "HEAD", "/a"))
        .containsExactly("HEAD /*", "* /**", "GET /a");
  }

  @Test
  void listsTheMethodsOfAllEligibleRoutes() {
    RouteTable<String> table = table("PUT /a/b", "GET /a/*", "DELETE /a /b if", "POST /a/c");
    RouteMatch<String> match = table.match("/a/b");
    assertThat(match.candidates("POST")).isEmpty();
    assertThat(match.allowedMethods(target -> true))
        .containsExactly("DELETE", "GET", "HEAD", "PUT");
    assertThat(match.allowedMethods(target -> !target.endsWith("if")))
        .containsExactly("GET", "HEAD", "PUT");
    assertThat(table.match("/b").allowedMethods(target -> true)).isEmpty();
    assertThat(targets(table, "HEAD", "/b")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "GET /a/{x}, GET /{y=a/*}, \"GET /a/{x}\" of owner of /a/{x}, \"GET /{y=a/*}\" of owner",
    "GET /a/*, GET /a /{id}, \"GET /a/*\" of owner, \"GET /a/{id}\" of owner of /a ",
    "GET / /a/b, PUT /a /c, \"GET /a/b\" of owner of / can never match, \"PUT /a/c\" of owner",
    "GET / /a:v, PUT /{x} /c, \"GET /a:v\" of owner of / can never match, \"PUT /{x}/c\" of owner",
  })
  void aConflictNamesBothSides(String first, String second, String one, String other) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> table(first, second))
        .withMessageContainingAll(one, other);
  }

  @Test
  void aVerbKeepsARouteOutOfAnotherGroupsRoot() {
    assertThat(targets(table("GET / /a:v", "GET /a /c"), "GET", "/a:v")).hasSize(1);
  }

  @Test
  void hostilePathsEndInLinearTime() {
    RouteTable<String> table =
        table(
            "GET /f/{a=**}:v",
            "GET /slow /{a:(.*a){8}}",
            "GET /deep /{a:(a|b)*c}",
            "GET /long /{a:[a-z]+}");
    assertThat(targets(table, "GET", "/f" + "/".repeat(1_000_000))).isEmpty();
    assertThat(targets(table, "GET", "/f/" + ":".repeat(1_000_000))).isEmpty();
    assertThat(targets(table, "GET", "/f" + "/x".repeat(1_000_000) + ":v")).hasSize(1);
    assertThat(targets(table, "GET", "/slow/" + "a".repeat(8))).hasSize(1);
    assertThat(targets(table, "GET", "/slow/" + "a".repeat(200) + "b")).isEmpty();
    assertThat(targets(table, "GET", "/deep/" + "ab".repeat(500_000))).isEmpty();
    assertThat(targets(table, "GET", "/long/" + "a".repeat(1_000_000))).hasSize(1);
  }

  @Test
  void findsExactlyTheRulesThatARegularExpressionWould() {
    Random random = new Random(7);
    int matches = 0;
    for (int round = 0; round < 200; round++) {
      List<String> specs =
          random.ints(12).mapToObj(unused -> "GET " + randomTemplate(random)).distinct().toList();
      RouteTable<String> table = table(specs.toArray(String[]::new));
      for (int i = 0; i < 20; i++) {
        String path = join(random, "a", "b", "c", "", "a:v", ":v");
        List<String> expected = specs.stream().filter(spec -> matchesNaively(spec, path)).toList();
        assertThat(targets(table, "GET", path))
            .as(path)
            .containsExactlyInAnyOrderElementsOf(expected);
        matches += expected.size();
      }
    }
    assertThat(matches).isGreaterThan(1000);
  }

  private static String randomTemplate(Random random) {
    return join(random, "a", "b", "*")
        + (random.nextBoolean() ? "/**" : "")
        + (random.nextInt(3) == 0 ? ":v" : "");
  }

  private static String join(Random random, String... segments) {
    StringBuilder path = new StringBuilder();
    for (int i = random.nextInt(4); i >= 0; i--) {
      path.append('/').append(segments[random.nextInt(segments.length)]);
    }
    return path.toString();
  }

  private static boolean matchesNaively(String spec, String path) {
    String regex =
        spec.substring("GET ".length())
            .replace("/**", "(/.+|/)?")
            .replace("*", "[^/]+")
            .replace(":v", "(?<!/):v");
    return Pattern.matches(regex, path);
  }
}
