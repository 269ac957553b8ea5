package dev.oneport.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import org.junit.jupiter.api.Test;

class LeakCheckTest {
  @Test
  void seesABufferThatWasNeverReleased() throws Exception {
    ByteBufAllocator.DEFAULT.directBuffer(8).touch("forgotten on purpose");

    assertThat(LeakCheck.takeLeaks()).singleElement().asString().contains("forgotten on purpose");
  }
}
