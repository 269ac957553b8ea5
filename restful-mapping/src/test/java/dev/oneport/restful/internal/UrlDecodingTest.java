package dev.oneport.restful.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.oneport.restful.internal.QueryString.Param;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlDecodingTest {
  @ParameterizedTest
  @CsvSource({
    "a+b, a+b, a+b, a b",
    "a%2Bb%20c, a+b c, a+b c, a+b c",
    "a%2Fb%2fc, a/b/c, a%2Fb%2fc, a/b/c",
    "%2541, %41, %41, %41",
    "caf%C3%a9, café, café, café",
    "cafÃ©, café, café, café",
    "cafÃ%A9, café, café, café",
    "%F0%9F%98%80%EF%BF%BD, 😀\uFFFD, 😀\uFFFD, 😀\uFFFD",
  })
  void decodesOnce(String raw, String path, String keepingSlashes, String query) {
    assertThat(PercentCoding.decodePath(raw)).isEqualTo(path);
    assertThat(PercentCoding.decodePathKeepingSlashes(raw)).isEqualTo(keepingSlashes);
    assertThat(PercentCoding.decodeQuery(raw)).isEqualTo(query);
  }

  @ParameterizedTest
  @CsvSource({
    "%, Broken percent-escape",
    "a%4, Broken percent-escape",
    "%zz, Broken percent-escape",
    "%+1, Broken percent-escape",
    "%FF, not UTF-8",
    "%C3, not UTF-8",
    "%C0%AF, not UTF-8",
    "%ED%A0%80, not UTF-8",
    "café, not UTF-8",
    "Ł, not UTF-8",
  })
  void refusesWhatIsNotEscapedUtf8(String raw, String message) {
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> PercentCoding.decodePath(raw))
        .withMessageContaining(message);
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> QueryString.parse("k=" + raw))
        .withMessageContaining(message);
  }

  @Test
  void aMessageHoldsOnlyAShortSingleLineExcerpt() {
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> PercentCoding.decodePath("%\r\n" + "x".repeat(10_000)))
        .withMessageContaining("\"%??" + "x".repeat(45) + "...\"");
  }

  @Test
  void splitsAQueryInOrder() {
    assertThat(QueryString.parse("a=a+b&a=a%2Bb&&c=a;b&d=NDgw==&flag&=v&k%3D=&"))
        .containsExactly(
            new Param("a", "a b"),
            new Param("a", "a+b"),
            new Param("c", "a;b"),
            new Param("d", "NDgw=="),
            new Param("flag", ""),
            new Param("", "v"),
            new Param("k=", ""));
    assertThat(QueryString.parse("")).isEmpty();
  }
}
