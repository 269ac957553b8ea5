package dev.oneport.protocol.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class InboxTest {
  @Test
  void aPausedSourceGoesOnOnceNobodyReadsAnyMore() {
    AtomicInteger resumes = new AtomicInteger();
    MemoryBudget budget = new MemoryBudget(Limits.DEFAULT);
    Inbox<String> inbox = new Inbox<>(Runnable::run, budget, resumes::incrementAndGet);
    assertThat(inbox.offer("large", 1 << 20)).isFalse();

    inbox.fail(new RpcException(ErrorCode.CANCELLED, "The handler has ended"));

    assertThat(resumes).hasValue(1);
    assertThat(inbox.offer("dropped", 1 << 20)).isTrue();
    assertThat(budget.used()).isZero();
  }
}
