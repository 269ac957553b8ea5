package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FlagTest {
  @Test
  void refusesBadValuesAndKeepsTheOld() {
    Flag<Integer> flag = Flag.ofInt("test_depth", 3, "How deep", 1, 9);
    flag.setFromText(" 9 ");
    for (String bad : List.of("10", "0", "", "4.5", "nine", "99999999999")) {
      assertThatThrownBy(() -> flag.setFromText(bad))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessage("flag test_depth must be an integer from 1 to 9, got \"" + bad + '"');
    }
    assertThatThrownBy(() -> flag.set(-1)).isInstanceOf(IllegalArgumentException.class);
    assertThat(flag.get()).isEqualTo(9);
    assertThat(flag.defaultValue()).isEqualTo(3);
    assertThat(flag.definedAt()).isEqualTo("FlagTest.java");
  }

  @Test
  void parsesEachTypeAndListsByName() {
    Flag<Boolean> on = Flag.ofBoolean("typed_on", false, "");
    Flag<Long> size = Flag.ofLong("typed_size", 0, "", 0, Long.MAX_VALUE);
    Flag<Double> ratio = Flag.ofDouble("typed_ratio", 0, "", 0, 1);
    Flag<String> mode = Flag.ofText("typed_mode", "a", "", text -> text.length() == 1);
    on.setFromText("YES");
    size.setFromText("5000000000");
    ratio.setFromText("0.25");
    Flag.find("typed_mode").orElseThrow().setFromText("b");
    assertThatThrownBy(() -> on.setFromText("maybe")).hasMessageContaining("true or false");
    assertThatThrownBy(() -> ratio.setFromText("NaN")).hasMessageContaining("from 0.0 to 1.0");
    assertThatThrownBy(() -> mode.set("long")).hasMessageContaining("validator");
    assertThat(Flag.list("typed_*").stream().map(flag -> flag.name() + "=" + flag.get()))
        .containsExactly(
            "typed_mode=b", "typed_on=true", "typed_ratio=0.25", "typed_size=5000000000");
  }

  @Test
  void tellsListenersOfAcceptedChangesUntilTheyLeave() {
    Flag<Integer> flag = Flag.ofInt("listened_to", 1, "", 1, 9);
    List<Integer> heard = new ArrayList<>();
    Runnable leave = flag.onChange(() -> heard.add(flag.get()));
    flag.setFromText("2");
    assertThatThrownBy(() -> flag.set(10)).isInstanceOf(IllegalArgumentException.class);
    leave.run();
    flag.set(3);
    assertThat(heard).containsExactly(2);
  }

  @Test
  void refusesBadDefinitions() {
    Flag.ofBoolean("defined_twice", true, "");
    assertThatThrownBy(() -> Flag.ofBoolean("defined_twice", true, ""))
        .hasMessage("flag defined_twice is already defined in FlagTest.java");
    assertThatThrownBy(() -> Flag.ofBoolean("Bad-Name", true, ""))
        .hasMessageContaining("lower_snake_case");
    assertThatThrownBy(() -> Flag.ofInt("bad_default", 0, "", 1, 2)).hasMessageContaining("1 to 2");
    assertThat(Flag.find("bad_default")).isEmpty();
  }
}
