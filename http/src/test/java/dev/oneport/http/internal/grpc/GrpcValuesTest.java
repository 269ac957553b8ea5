package dev.oneport.http.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.StringValue;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import io.netty.util.AsciiString;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The header values that the server and the client share. */
class GrpcValuesTest {
  @ParameterizedTest
  @CsvSource({
    "1n, 1",
    "99999999n, 99999999",
    "100000u, 100000000",
    "100000m, 100000000000",
    "100000S, 100000000000000",
    "2000000M, 120000000000000000",
    "2000000H, 7200000000000000000"
  })
  void writesAndReadsATimeoutInEachUnit(String text, long nanos) {
    assertThat(GrpcTimeout.format(nanos).toString()).isEqualTo(text);
    assertThat(GrpcTimeout.parse(text)).isEqualTo(nanos);
  }

  @Test
  void saturatesAHugeTimeout() {
    assertThat(GrpcTimeout.parse("99999999H")).isEqualTo(Long.MAX_VALUE);
    assertThat(GrpcTimeout.format(Long.MAX_VALUE).toString()).isEqualTo("2562047H");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "S", "5", "-1S", "1s", "1 S", "9999999999999999999n"})
  void refusesAMalformedTimeout(String text) {
    assertThatThrownBy(() -> GrpcTimeout.parse(text)).hasMessageContaining("grpc-timeout");
  }

  @ParameterizedTest
  @EnumSource
  void readsBackEveryFailure(ErrorCode code) {
    RpcException sent = new RpcException(code, " 售罄 100%\n").withDetail(StringValue.of("why"));
    RpcException read = GrpcStatus.read(GrpcStatus.write(sent, new HeaderList())::get);
    assertThat(read.code().grpcStatus()).isEqualTo(code.grpcStatus());
    assertThat(read.brpcCode()).isEqualTo(code.brpcCode());
    assertThat(read.text()).isEqualTo(sent.text());
    assertThat(read.details()).isEqualTo(sent.details());
  }

  @Test
  void keepsWhatItCanOfBrokenTrailers() {
    Map<AsciiString, String> trailers =
        Map.of(GrpcHeaders.STATUS, "99", GrpcHeaders.MESSAGE, "%zz %4", GrpcHeaders.DETAILS, "!");
    RpcException read = GrpcStatus.read(trailers::get);
    assertThat(read.code()).isEqualTo(ErrorCode.UNKNOWN);
    assertThat(read.text()).isEqualTo("%zz %4");
    assertThat(GrpcStatus.read(name -> null)).hasMessageContaining("without a grpc-status");
  }

  @Test
  void leavesGrpcWebToOthers() {
    assertThat(GrpcHeaders.isGrpc("application/grpc-web")).isFalse();
    assertThat(GrpcHeaders.isGrpc("application/grpc;v=1")).isTrue();
  }
}
