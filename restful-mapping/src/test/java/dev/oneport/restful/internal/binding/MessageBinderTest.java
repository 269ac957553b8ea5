package dev.oneport.restful.internal.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.proto.Kinds;
import dev.oneport.restful.proto.Legacy;
import dev.oneport.restful.proto.Modern;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageBinderTest {
  private static final Binders BINDERS = Fixtures.binders(false);
  private static final MessageBinder KINDS = BINDERS.forMessage(Kinds.getDescriptor());

  private static void assertBinds(Message prototype, String query, String expected) {
    for (Message.Builder target : Fixtures.builders(prototype)) {
      BINDERS.forMessage(prototype.getDescriptorForType()).bindQuery(query, target);
      assertThat(Fixtures.print(target.build())).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          i32=-2147483648&s64=%2B007          | i32: -2147483648 s64: 7
          u32=4294967295                      | u32: 4294967295
          f32=.5&f64=1E-7                     | f32: 0.5 f64: 1.0E-7
          f32=-Infinity&f64=NaN               | f32: -Infinity f64: NaN
          flag=T&maybeCount=0                 | flag: true maybe_count: 0
          data=YQ==&color=-2                  | data: "a" color: DARK
          list&list=b                         | list: "" list: "b"
          child.child.i32=1&child.text=a      | child { text: "a" child { i32: 1 } }
          child.nope=1&nope[a]=1&=1&child.=1  | ''
          left.text=a&left.i32=1              | left { text: "a" i32: 1 }
          labels[a.b[0]]=x&labels[]=y         | labels { key: "" value: "y" } labels { key: "a.b[0]" value: "x" }
          child.colors[-1]=RED                | child { colors { key: -1 value: RED } }
          waits[true]=2s                      | waits { key: true value { seconds: 2 } }
          time=1970-01-01t01:00:01.5%2B01:00  | time { seconds: 1 nanos: 500000000 }
          times=1969-12-31T23:59:59.9Z        | times { seconds: -1 nanos: 900000000 }
          time.seconds=3                      | time { seconds: 3 }
          wait=-1.000000001s                  | wait { seconds: -1 nanos: -1 }
          wait=1h30m0.5ms                     | wait { seconds: 5400 nanos: 500000 }
          mask=maybeCount,,other_child.i32    | mask { paths: "maybe_count" paths: "other_child.i32" }
          mask=&boxed=0                       | mask { } boxed { }
          struct={"a":null}                   | struct { fields { key: "a" value { null_value: NULL_VALUE } } }
          value=[true]                        | value { list_value { values { bool_value: true } } }
          """)
  void converts(String query, String expected) {
    assertBinds(Kinds.getDefaultInstance(), query, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          i32=0x10                        | Query parameter "i32": "0x10" is not a whole number from -2147483648 to 2147483647
          i32=1.0                         | not a whole number
          i32=%D9%A3                      | not a whole number
          s64=9223372036854775808         | not a whole number
          u32=-1                          | from 0 to 4294967295
          u64=18446744073709551616        | from 0 to 18446744073709551615
          f32=1e39                        | fits a float
          f64=1e309                       | fits a double
          f64=1d                          | fits a double
          f64=                            | fits a double
          flag=                           | not true or false
          data=a+b                        | write + as %2B
          color=red                       | not a value of Color: NONE, RED, DARK
          time=2020-01-01T00:00Z          | RFC 3339
          time=2020-02-30T00:00:00Z       | RFC 3339
          time=2020-01-01T00:00:00        | RFC 3339
          time=2020-01-01T00:00:00+01:00  | write + as %2B
          time=0000-12-31T23:59:59Z       | years 1 to 9999
          wait=5                          | such as 1.5s
          wait=s                          | such as 1.5s
          wait=-                          | such as 1.5s
          wait=1e3s                       | such as 1.5s
          wait=1s-1s                      | such as 1.5s
          wait=0.0000000001s              | whole nanoseconds
          wait=315576000001s              | within 10,000 years
          struct=[1]                      | "struct": bad JSON
          maybe_count=1&maybeCount=1      | maybe_count takes one value
          child.i32=0&child.i32=0         | i32 takes one value
          boxed=1&boxed.value=1           | boxed takes one value
          boxed.value=1&boxed=1           | boxed takes one value
          colors[1]=RED&colors[01]=RED    | map key is given more than once
          colors[x]=RED                   | "x" is not a whole number
          left.i32=0&word=                | left and word are in the same oneof
          word=&left.i32=0                | word and left are in the same oneof
          child=x                         | set its fields one by one
          children=x                      | send it in a JSON body
          named[a]=x                      | send it in a JSON body
          named[a].text=x                 | write named[KEY]=VALUE
          labels=x                        | write labels[KEY]=VALUE
          labels.key=x                    | write labels[KEY]=VALUE
          children.text=x                 | children is a list
          list[]=x                        | list is a list
          text.x=1                        | text is not a message
          child[a]=1                      | child is not a map
          """)
  void refuses(String query, String message) {
    for (Message.Builder target : Fixtures.builders(Kinds.getDefaultInstance())) {
      assertThatExceptionOfType(BindingException.class)
          .isThrownBy(() -> KINDS.bindQuery(query, target))
          .withMessageContaining(message);
    }
  }

  @Test
  void bindsProto2AndEditions() {
    assertBinds(
        Legacy.getDefaultInstance(),
        "id=&count=7&level=2&part.x=0&part.y=1",
        "id: \"\" count: 7 level: HIGH Part { x: 0 y: 1 }");
    assertBinds(
        Modern.getDefaultInstance(),
        "tracked=0&untracked=0&delimited.untracked=1",
        "tracked: 0 delimited { untracked: 1 }");
  }

  @Test
  void formsAndStrictQueriesRefuseUnknownKeys() {
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> KINDS.bindForm("raw.nope=1", Kinds.newBuilder()))
        .withMessage("Form field \"raw.nope\": HttpBody has no such field");
    MessageBinder strict = Fixtures.binders(true).forMessage(Kinds.getDescriptor());
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> strict.bindQuery("text=a&Text=b", Kinds.newBuilder()))
        .withMessage("Query parameter \"Text\": Kinds has no such field");
  }

  @Test
  void boundsTheDepthOfRecursiveKeys() {
    Kinds.Builder deepest = Kinds.newBuilder();
    KINDS.bindQuery("child.".repeat(99) + "i32=1", deepest);
    assertThat(Fixtures.print(deepest.build())).startsWith("child { ".repeat(99) + "i32: 1");
    for (int depth : new int[] {100, 1_000_000}) {
      assertThatExceptionOfType(BindingException.class)
          .isThrownBy(() -> KINDS.bindQuery("child.".repeat(depth) + "i32=1", Kinds.newBuilder()))
          .withMessageContaining("nesting limit of 100");
    }
  }

  @Test
  void boundsTheMessagesThatOneFormCanCreate() {
    StringBuilder form = new StringBuilder();
    for (int i = 0; i < 200; i++) {
      String branch = Integer.toBinaryString(256 + i).replace("0", "child.").replace("1", "left.");
      form.append(branch).append("child.".repeat(80)).append("i32=1&");
    }
    assertThatExceptionOfType(BindingException.class)
        .isThrownBy(() -> KINDS.bindForm(form.toString(), Kinds.newBuilder()))
        .withMessageContaining("more than 10000 messages");
  }

  @Test
  void largeFormsTakeLinearTime() {
    StringBuilder form = new StringBuilder();
    for (int i = 0; i < 100_000; i++) {
      form.append("child.list=x&left.labels[").append(i).append("]=y&");
    }
    for (Message.Builder target : Fixtures.builders(Kinds.getDefaultInstance())) {
      KINDS.bindForm(form.toString(), target);
      Kinds bound = Kinds.newBuilder().mergeFrom(target.build()).build();
      assertThat(bound.getChild().getListCount()).isEqualTo(100_000);
      assertThat(bound.getLeft().getLabelsCount()).isEqualTo(100_000);
    }
  }

  @Test
  void randomQueriesBindAlikeOrFailWithAShortMessage() {
    String[] pieces =
        ("child. left. named labels colors waits text i32 f32 data color time wait mask boxed word"
                + " list [ ] [1] . = = = =1 =1s & & - + % %FF %0A 9999999999999999999999 e ,")
            .split(" ", -1);
    Random random = new Random(3);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      StringBuilder query = new StringBuilder();
      random.ints(1 + random.nextInt(6), 0, pieces.length).forEach(n -> query.append(pieces[n]));
      String[] outcomes =
          Fixtures.builders(Kinds.getDefaultInstance()).stream()
              .map(target -> outcome(query.toString(), target))
              .toArray(String[]::new);
      assertThat(outcomes[0]).as("%s", query).isEqualTo(outcomes[1]).hasSizeLessThan(300);
      assertThat(outcomes[0]).doesNotContain("\n");
      refused += outcomes[0].startsWith("400") ? 1 : 0;
    }
    assertThat(refused).isBetween(500, 4500);
  }

  private static String outcome(String query, Message.Builder target) {
    try {
      KINDS.bindQuery(query, target);
      return Fixtures.print(target.build());
    } catch (BindingException e) {
      return "400 " + e.getMessage();
    }
  }
}
