package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VariableTest extends Fixture {
  @ParameterizedTest
  @CsvSource({
    "example.EchoService.Echo, example_echo_service_echo",
    "HTTPServer, httpserver",
    "foo-_-Bar, foo_bar",
    "Get2Things, get2_things",
    "<b>é</b>, _b_b_",
    "rpc_server_8000, rpc_server_8000"
  })
  void normalizesNamesAsBrpcDoes(String text, String name) {
    assertThat(Variable.normalize(text)).isEqualTo(name);
    assertThat(Variable.normalize(name)).isEqualTo(name);
  }

  @Test
  void refusesADuplicateUntilTheFirstIsClosed() {
    Adder first = exposed("QueueSize", new Adder());
    Adder second = own(new Adder());
    assertThat(second.expose("queue_size", time)).isFalse();
    assertThat(second.name()).isEmpty();
    second.close();
    assertThat(named("queue_size")).isSameAs(first);
    first.close();
    assertThat(second.expose("queue_size", time)).isTrue();
    first.close();
    assertThat(named("queue_size")).isSameAs(second);
  }

  @Test
  void exposingAgainRenames() {
    Adder adder = exposed("before", new Adder());
    assertThat(adder.expose("after", time)).isTrue();
    assertThat(Variables.list("")).containsOnlyKeys("after");
    assertThatThrownBy(() -> adder.expose("")).hasMessageContaining("must not be empty");
    assertThat(adder.name()).isEqualTo("after");
  }

  @Test
  void dumpsSortedLinesWithTextQuoted() {
    exposed("sum", new Adder()).add(Long.MAX_VALUE - 1);
    exposed("state", new Status<>("a \"b\"\r\nfake : 1"));
    exposed("third", Computed.ofDouble(() -> 1 / 3.0));
    exposed("tiny", new Status<>(1e-7));
    exposed("max", new Maxer()).record(-5);
    exposed("min", new Miner());
    exposed("family", Family.ofCounters(1, "k"));
    assertThat(Variables.dump(""))
        .isEqualTo(
            """
            max : -5\r
            min : 0\r
            state : "a \\"b\\"\\u000d\\nfake : 1"\r
            sum : 9223372036854775806\r
            third : 0.333333\r
            tiny : 0.0000001\r
            """);
  }

  @Test
  void aFailingSupplierCostsNoOtherVariable() {
    Computed broken = exposed("broken", Computed.ofLong(() -> Long.parseLong("x")));
    exposed("broken_text", Computed.ofText(() -> "".substring(1)));
    Computed fine = exposed("fine", Computed.ofLong(() -> 7));
    time.advance(1);
    assertThat(Variables.dump("").lines())
        .containsExactly(
            "broken : NaN",
            "broken_text : \"failed: java.lang.StringIndexOutOfBoundsException\"",
            "fine : 7");
    assertThat(broken.history()).containsOnly(0);
    assertThat(fine.history()).endsWith(0, 7);
  }

  @Test
  void filtersByWildcards() {
    Stream.of("a1", "a22", "b1", "c").forEach(name -> exposed(name, new Adder()));
    assertThat(Variables.list("a$").keySet()).containsExactly("a1");
    assertThat(Variables.list("c;*1,a1").keySet()).containsExactly("a1", "b1", "c");
    assertThat(Variables.list("a")).isEmpty();
    assertThat(Variables.list("a.*")).isEmpty();
    assertThat(NameFilter.matches("*a".repeat(50) + "b", "a".repeat(200))).isFalse();
  }

  @Test
  void wildcardsAgreeWithRegularExpressions() {
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      String pattern = word(random, "ab*$");
      String name = word(random, "ab");
      assertThat(NameFilter.matches(pattern, name))
          .as("%s on %s", pattern, name)
          .isEqualTo(name.matches(pattern.replace("*", ".*").replace('$', '.')));
    }
  }

  private static String word(Random random, String letters) {
    return random
        .ints(random.nextInt(7), 0, letters.length())
        .mapToObj(i -> letters.substring(i, i + 1))
        .collect(Collectors.joining());
  }
}
