package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Gives a test its own time, and closes what the test exposed, since names are process-wide. */
abstract class Fixture {
  final Sampler time = Sampler.manual();
  private final List<AutoCloseable> owned = new ArrayList<>();

  <T extends AutoCloseable> T own(T resource) {
    owned.add(resource);
    return resource;
  }

  <T extends Variable> T exposed(String name, T variable) {
    assertThat(own(variable).expose(name, time)).isTrue();
    return variable;
  }

  LatencyRecorder recorder(String prefix, long... micros) {
    LatencyRecorder recorder = own(new LatencyRecorder(10, time));
    assertThat(recorder.expose(prefix)).isTrue();
    Arrays.stream(micros).forEach(recorder::record);
    return recorder;
  }

  static Variable named(String name) {
    return Variables.find(name).orElseThrow();
  }

  @AfterEach
  void closeOwned() throws Exception {
    for (AutoCloseable resource : owned) {
      resource.close();
    }
    assertThat(Variables.list("")).isEmpty();
  }
}
