package dev.oneport.protocol.json;

/** The values that each of protobuf's integer types can hold. */
enum IntegerRange {
  INT32(Integer.MIN_VALUE, Integer.MAX_VALUE, "an integer from -2147483648 to 2147483647"),
  UINT32(0, 0xffff_ffffL, "an integer from 0 to 4294967295"),
  INT64(
      Long.MIN_VALUE,
      Long.MAX_VALUE,
      "an integer from -9223372036854775808 to 9223372036854775807"),
  UINT64(0, Long.MAX_VALUE, "an integer from 0 to 18446744073709551615");

  private final long min;
  private final long max;
  final String description;

  IntegerRange(long min, long max, String description) {
    this.min = min;
    this.max = max;
    this.description = description;
  }

  /** Takes {@code value} as signed, so the upper half of UINT64 is the caller's business. */
  boolean contains(long value) {
    return value >= min && value <= max;
  }
}
