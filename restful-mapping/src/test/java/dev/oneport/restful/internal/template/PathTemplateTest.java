package dev.oneport.restful.internal.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.oneport.restful.internal.template.PathTemplate.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathTemplateTest {
  private static Atom literal(String text) {
    return new Atom(Atom.Kind.LITERAL, text);
  }

  @Test
  void parsesARule() {
    PathTemplate template = PathTemplate.ofRule("/v%31/*/{a.b}/{c=x/**}:do:it");
    assertThat(template.atoms())
        .containsExactly(literal("v1"), Atom.ONE, Atom.ONE, literal("x"), Atom.ZERO_OR_MORE);
    assertThat(template.variables())
        .containsExactly(new Variable("a.b", 2, 3), new Variable("c", 3, 5));
    assertThat(template.verb()).isEqualTo("do:it");
    assertThat(PathTemplate.ofRule("/").atoms()).isEmpty();
  }

  @Test
  void afterALiteralTheVerbStartsAtTheLastColon() {
    PathTemplate template = PathTemplate.ofRule("/a:b/c:d:e");
    assertThat(template.atoms()).containsExactly(literal("a:b"), literal("c:d"));
    assertThat(template.verb()).isEqualTo("e");
    assertThat(PathTemplate.ofRule("/a:b/c").verb()).isEmpty();
  }

  @Test
  void parsesARoute() {
    PathTemplate template = PathTemplate.ofRoute("/{org}/", "/é//{ id : [^/]{2}\\} }/{rest:*}:run");
    assertThat(template.atoms())
        .containsExactly(
            Atom.ONE, literal("é"), new Atom(Atom.Kind.REGEX, "[^/]{2}\\}"), Atom.ONE_OR_MORE);
    assertThat(template.variables())
        .extracting(Variable::name)
        .containsExactly("org", "id", "rest");
    assertThat(template.verb()).isEqualTo("run");
    assertThat(PathTemplate.ofRoute("", "/at/12:30").verb()).isEmpty();
    assertThat(PathTemplate.ofRoute("", "{id:abc}").verb()).isEmpty();
    assertThat(PathTemplate.ofRoute("users", "")).hasToString("/users");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /v1/foo/{name=/x/y/**} | write "/v1/foo/{name=x/y/**}"
          v1/a                   | write "/v1/a"
          /v1/                   | empty segment
          /v1//a                 | empty segment
          /{a=}                  | empty segment
          /{a=b/}                | empty segment
          /:verb                 | empty segment
          /{a={b}}               | variable inside another
          /{a                    | unclosed variable
          /a}                    | whole segments
          /a{b}                  | whole segments
          /{a}.json              | text after a variable
          /{a}:b/c               | put the verb last
          /a:                    | ends in a colon
          /**/a                  | put that one last
          /{a=**}/{b}            | put that one last
          /{a}/{a}               | captures "a" twice
          /{}                    | not a field path
          /{a..b}                | not a field path
          /{id:[0-9]+}           | not a field path
          /a?b=c                 | has a query
          /a b                   | percent-encode
          /a%zz                  | Broken percent-escape
          """)
  void aBadRuleSaysWhatToChange(String template, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PathTemplate.ofRule(template))
        .withMessageContainingAll("\"" + template + "\"", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /a       | /{t:*}/b  | put that one last
          /{t:*}   | ''        | move it to the route
          /{id}    | /{id}     | captures "id" twice
          /a       | /{id:[}   | invalid regular expression "["
          /a       | /{id:}    | empty regular expression
          /a       | /{id      | unclosed variable
          /a       | /{id}.png | text after a variable
          /a       | /x{id}    | brace inside a segment
          /a       | /{n=**}   | write {name}, {name:regex} or {name:*}
          /a       | /*        | bare wildcard
          /a       | /:id      | write a variable as {name}
          /a       | /b?c      | percent-encode
          """)
  void aBadRouteSaysWhatToChange(String root, String path, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PathTemplate.ofRoute(root, path))
        .withMessageContainingAll("\"" + root + path + "\"", message);
  }
}
