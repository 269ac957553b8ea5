package dev.oneport.restful;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpRuleTest {
  @Test
  void isAnImmutableValue() {
    HttpRule plain = HttpRule.post("/a");
    HttpRule full = plain.withBody("*").withResponseBody("item");
    assertThat(plain).hasToString("POST /a").isNotEqualTo(full);
    assertThat(full).hasToString("POST /a body=* response_body=item");
    assertThat(HttpRule.custom("post", "/a")).isEqualTo(plain).hasSameHashCodeAs(plain);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "GET POST", "GÉT", "GET\r\n"})
  void refusesWhatCannotBeAnHttpMethod(String method) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HttpRule.custom(method, "/a"))
        .withMessageContaining("\"" + method + "\"");
  }
}
