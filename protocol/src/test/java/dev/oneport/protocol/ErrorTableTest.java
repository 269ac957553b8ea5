package dev.oneport.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorTableTest {
  @ParameterizedTest
  @CsvSource({
    "1001,404,12",
    "1002,404,12",
    "1003,400,3",
    "22,400,3",
    "1004,401,16",
    "1008,504,4",
    "2003,503,14",
    "2004,503,8",
    "1,403,7",
    "125,499,1",
    "2001,500,13",
    "70001,500,13"
  })
  void aBrpcCodeHasItsStatuses(int brpcCode, int httpStatus, int grpcStatus) {
    RpcException error = RpcException.ofBrpcCode(brpcCode, "text");
    assertThat(error.brpcCode()).isEqualTo(brpcCode);
    assertThat(error.httpStatus()).isEqualTo(httpStatus);
    assertThat(error.code().grpcStatus()).isEqualTo(grpcStatus);
  }

  @Test
  void everyGrpcStatusHasARow() {
    assertThat(
            IntStream.rangeClosed(1, 16)
                .mapToObj(ErrorCode::ofGrpcStatus)
                .map(ErrorCode::httpStatus))
        .containsExactly(
            499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401);
    assertThat(ErrorCode.ofGrpcStatus(17)).isEqualTo(ErrorCode.UNKNOWN);
  }
}
