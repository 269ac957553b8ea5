package dev.oneport.restful.internal.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.proto.Kinds;
import dev.oneport.restful.proto.KindsProto;
import dev.oneport.restful.proto.Legacy;
import dev.oneport.restful.proto.LegacyProto;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleBinderTest {
  private static final MethodDescriptor CALL =
      KindsProto.getDescriptor().getServices().get(0).getMethods().get(0);
  private static final Binders STRICT = Fixtures.binders(true);
  private static final RuleBinder PATCH =
      STRICT.forRule(CALL, HttpRule.patch("/{child.text}").withBody("child"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /{child.i32}   | *     | child { i32: 5 flag: true } | %zz                   | child { flag: true }
          /{i32}         | *     | i32: 5                      | ''                    | ''
          /{word}        | *     | left { }                    | ''                    | word: "0"
          /{child.text}  | ''    | ''                          | child.i32=1           | child { text: "0" i32: 1 }
          /{boxed.value} | ''    | ''                          | boxed=9&boxed.value=9 | boxed { }
          /{text}        | child | ''                          | child=1&child.nope=1  | text: "0"
          /{text}        | labels | ''                         | labels[a]=b&text.x=1  | text: "0"
          /{left.i32}    | ''    | ''                          | word=w                | 400 left and word are in the same oneof
          /{text}        | word  | word: "w"                   | left.i32=1            | 400 word and left are in the same oneof
          /{child.text}  | ''    | ''                          | child=1               | 400 has no text form
          /{text}        | ''    | ''                          | nope=1                | 400 Kinds has no such field
          """)
  void thePathOverridesTheBodyAndTheQueryChangesNeither(
      String path, String bodyField, String body, String query, String expected) throws Exception {
    RuleBinder binder = STRICT.forRule(CALL, HttpRule.post(path).withBody(bodyField));
    for (Message.Builder target : Fixtures.builders(Kinds.getDefaultInstance())) {
      TextFormat.merge(body, target);
      if (expected.startsWith("400 ")) {
        assertThatExceptionOfType(BindingException.class)
            .isThrownBy(() -> binder.finish(target, List.of("0"), query, null))
            .withMessageContaining(expected.substring(4));
      } else {
        assertThat(Fixtures.print(binder.finish(target, List.of("0"), query, null)))
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void aBadPathValueNamesItsVariable() {
    RuleBinder binder = STRICT.forRule(CALL, HttpRule.get("/{child.flag}"));
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> binder.finish(Kinds.newBuilder(), List.of("yes"), "", null))
        .withMessage("Path variable {child.flag}: \"yes\" is not true or false");
  }

  @Test
  void requiredFieldsAreCheckedOnlyAtTheEnd() {
    MethodDescriptor plain = LegacyProto.getDescriptor().getServices().get(0).getMethods().get(0);
    RuleBinder binder = STRICT.forRule(plain, HttpRule.get("/{id}/{part.x}"));
    for (Message.Builder target : Fixtures.builders(Legacy.getDefaultInstance())) {
      assertThatExceptionOfType(BindingException.class)
          .isThrownBy(() -> binder.finish(target.clone(), List.of("a", "1"), "", null))
          .withMessage("Required field part.y is missing");
      assertThat(Fixtures.print(binder.finish(target, List.of("a", "1"), "part.y=2", null)))
          .isEqualTo("id: \"a\" Part { x: 1 y: 2 }");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"i32":0,"child":null,"maybeCount":1}              | child,i32,maybe_count
          {"otherChild":{"child":{"flag":false},"list":[]}}  | other_child.child.flag,other_child.list
          {"struct":{"a":{"b":1}},"named":{"k":{"i32":1}}}   | named,struct
          {"child":{"nope":1},"i32":1}                       | i32
          {"nope":1}                                         |
          {}                                                 |
          """)
  void theMaskListsJsonKeys(String json, String expected) {
    Kinds request =
        (Kinds) PATCH.finish(Kinds.newBuilder(), List.of("a"), "", Fixtures.keyPaths(json));
    assertThat(request.hasMask() ? String.join(",", request.getMask().getPathsList()) : null)
        .isEqualTo(expected);
  }

  @Test
  void theMaskListsPopulatedFieldsOfOtherBodies() {
    for (Message.Builder target : Fixtures.builders(Kinds.getDefaultInstance())) {
      PATCH.bindForm("wait=1s&i32=0&labels[a]=b&child.flag=1&left.i32=0", target);
      Message request = PATCH.finish(target, List.of("from-path"), "", null);
      assertThat(Kinds.newBuilder().mergeFrom(request).getMask().getPathsList())
          .containsExactly("child.flag", "labels", "left", "wait");
    }
  }

  @Test
  void aDerivedMaskIsBounded() {
    Kinds tree = Kinds.getDefaultInstance();
    for (int depth = 0; depth < 14; depth++) {
      tree = Kinds.newBuilder().setChild(tree).setOtherChild(tree).build();
    }
    Kinds body = Kinds.newBuilder().setChild(tree).build();
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> PATCH.finish(body.toBuilder(), List.of("a"), "", null))
        .withMessageContaining("give mask in the query");
    Kinds request = (Kinds) PATCH.finish(body.toBuilder(), List.of("a"), "mask=child", null);
    assertThat(request.getMask().getPathsList()).containsExactly("child");
  }

  @ParameterizedTest
  @CsvSource({
    "PATCH, child, Kinds, true",
    "PUT, child, Kinds, false",
    "PATCH, *, Kinds, false",
    "PATCH, raw, HttpBody, false",
    "PATCH, struct, Struct, false",
    "PATCH, children, , false",
    "DELETE, text, , false",
    "PATCH, '', , false",
  })
  void describesItsBody(String method, String body, String type, boolean derivesMask) {
    RuleBinder binder = STRICT.forRule(CALL, HttpRule.custom(method, "/").withBody(body));
    assertThat(binder.readsBody()).isEqualTo(!body.isEmpty());
    assertThat(binder.bodyField()).isEqualTo(Kinds.getDescriptor().findFieldByName(body));
    assertThat(binder.bodyType() == null ? null : binder.bodyType().getName()).isEqualTo(type);
    assertThat(binder.derivesUpdateMask()).isEqualTo(derivesMask);
  }

  @Test
  void describesItsVariables() {
    assertThat(PATCH.variableFields()).extracting(FieldDescriptor::getName).containsExactly("text");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GET  | /{a=/x/**}          | ''         | ''       | write "/{a=x/**}"
          GET  | /{maybeCount}       | ''         | ''       | unknown field "maybeCount"; the fields of restful.test.Kinds are [text, i32,
          GET  | /{list}             | ''         | ''       | list is repeated
          GET  | /{children.text}    | ''         | ''       | children is repeated
          GET  | /{time}             | ''         | ''       | time is a message
          GET  | /{text.x}           | ''         | ''       | text is a scalar
          GET  | /{word}/{left.text} | ''         | ''       | word and left, which are in the same oneof
          POST | /{word}             | left       | ''       | word and left, which are in the same oneof
          GET  | /                   | *          | ''       | GET takes no body
          POST | /                   | nope       | ''       | body names the unknown field "nope"
          POST | /                   | child.text | ''       | name a top-level one
          GET  | /                   | ''         | nope     | response_body names the unknown field
          GET  | /                   | ''         | *        | leave it out
          """)
  void aBadRuleNamesItselfAndItsMethod(
      String method, String path, String body, String responseBody, String message) {
    HttpRule rule = HttpRule.custom(method, path).withBody(body).withResponseBody(responseBody);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> STRICT.forRule(CALL, rule))
        .withMessageContainingAll(rule.toString(), "restful.test.KindsService.Call", message);
  }
}
