package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ProcessVariablesTest extends Fixture {
  @TempDir Path proc;

  @Test
  void stayExposedUntilTheLastHoldIsClosed() {
    ProcessVariables first = own(ProcessVariables.expose());
    ProcessVariables second = own(ProcessVariables.expose());
    first.close();
    first.close();
    assertThat(named("pid").describe()).isEqualTo(Long.toString(ProcessHandle.current().pid()));
    second.close();
    assertThat(Variables.list("")).isEmpty();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void describeThisProcess() {
    own(ProcessVariables.expose());
    assertThat(named("ppid").number())
        .isEqualTo((double) ProcessHandle.current().parent().orElseThrow().pid());
    assertThat(named("process_memory_resident").number()).isBetween(1e7, 1e10);
    assertThat(named("process_fd_count").number()).isBetween(3.0, 500.0);
    assertThat(named("process_cpu_usage").number()).isPositive();
    assertThat(named("process_thread_count").number())
        .isGreaterThan(named("jvm_thread_count").number());
    assertThat(named("system_loadavg_1m").number()).isNotNegative();
    assertThat(named("process_cmdline").describe()).contains("java");
    assertThat(Variables.dump("process_memory_*,system_*,jvm_*")).doesNotContain("NaN");
  }

  @Test
  void nothingIsReadUntilAValueIsAskedFor() throws IOException {
    writeStat(0, 0);
    ProcessReadings readings = new ProcessReadings(proc, time);
    Variable nice = exposed("nice", new FactVariable(ProcessFact.PROCESS_NICE, readings));
    time.advance(3);
    assertThat(readings.wereAskedFor()).isFalse();
    assertThat(nice.number()).isEqualTo(-5);
    time.advance(1);
    assertThat(nice.history()).endsWith(0, -5);
  }

  @Test
  void ratesCoverTheTimeBetweenReadingsAndMissingFilesGiveNaN() throws IOException {
    ProcessReadings readings = new ProcessReadings(proc, time);
    writeStat(1000, 500);
    assertThat(readings.number(ProcessFact.PROCESS_THREAD_COUNT)).isEqualTo(17);
    writeStat(1200, 600);
    time.advance(2);
    assertThat(readings.number(ProcessFact.PROCESS_CPU_USAGE)).isEqualTo(1.5);
    assertThat(readings.number(ProcessFact.PROCESS_CPU_USAGE_SYSTEM)).isEqualTo(0.5);
    assertThat(readings.number(ProcessFact.PROCESS_MEMORY_RESIDENT)).isNaN();
    assertThat(readings.number(ProcessFact.PROCESS_FD_COUNT)).isNaN();
  }

  @Test
  void theCommandLineHidesLikelySecrets() {
    assertThat(JvmFacts.maskSecrets("java -Ddb.Password=a=b -Xmx1g Main --token t --port=80"))
        .isEqualTo("java -Ddb.Password=*** -Xmx1g Main --token *** --port=80");
  }

  private void writeStat(int userTicks, int systemTicks) throws IOException {
    Files.writeString(
        Files.createDirectories(proc.resolve("self")).resolve("stat"),
        "42 (odd) name) S 1 42 42 0 -1 0 900 0 3 0 %d %d 0 0 15 -5 17 0\n"
            .formatted(userTicks, systemTicks));
  }
}
