package dev.oneport.protocol.json;

import org.jspecify.annotations.Nullable;

/**
 * How a {@link JsonCodec} spells what it writes, and whether it refuses unknown keys. Reading
 * accepts all spellings in every style. Immutable.
 */
public final class JsonStyle {
  private static final int LOWER_CAMEL_NAMES = 1;
  private static final int INT64_AS_STRINGS = 1 << 1;
  private static final int DEFAULTS = 1 << 2;
  private static final int ENUMS_AS_NUMBERS = 1 << 3;
  private static final int REJECT_UNKNOWN_KEYS = 1 << 4;
  private static final int BRPC_MAPS = 1 << 5;

  /** What brpc's HTTP clients expect: declared names, 64-bit integers as numbers, brpc's maps. */
  public static final JsonStyle BRPC = new JsonStyle(BRPC_MAPS);

  /** Protobuf's own JSON mapping: lowerCamel names, and 64-bit integers as strings. */
  public static final JsonStyle STANDARD = new JsonStyle(LOWER_CAMEL_NAMES | INT64_AS_STRINGS);

  private final int switches;

  private JsonStyle(int switches) {
    this.switches = switches;
  }

  /** Whether keys are lowerCamel (or the field's {@code json_name}) rather than as declared. */
  public boolean lowerCamelNames() {
    return has(LOWER_CAMEL_NAMES);
  }

  /** Returns this style with {@link #lowerCamelNames()} changed. */
  public JsonStyle withLowerCamelNames(boolean on) {
    return with(LOWER_CAMEL_NAMES, on);
  }

  /** Whether 64-bit integers are quoted, which keeps them exact in JavaScript. */
  public boolean int64AsStrings() {
    return has(INT64_AS_STRINGS);
  }

  /** Returns this style with {@link #int64AsStrings()} changed. */
  public JsonStyle withInt64AsStrings(boolean on) {
    return with(INT64_AS_STRINGS, on);
  }

  /**
   * Whether empty lists, empty maps and zero values are written. A field that tracks presence is
   * still left out while it is unset.
   */
  public boolean defaults() {
    return has(DEFAULTS);
  }

  /** Returns this style with {@link #defaults()} changed. */
  public JsonStyle withDefaults(boolean on) {
    return with(DEFAULTS, on);
  }

  /** Whether enums are written as numbers rather than names. */
  public boolean enumsAsNumbers() {
    return has(ENUMS_AS_NUMBERS);
  }

  /** Returns this style with {@link #enumsAsNumbers()} changed. */
  public JsonStyle withEnumsAsNumbers(boolean on) {
    return with(ENUMS_AS_NUMBERS, on);
  }

  /**
   * Whether the key's type decides a map's shape, as in brpc: a map whose keys are not strings is
   * an array of key and value objects, and a list of messages that have just a string {@code key}
   * and a {@code value} is an object.
   */
  public boolean brpcMaps() {
    return has(BRPC_MAPS);
  }

  /** Returns this style with {@link #brpcMaps()} changed. */
  public JsonStyle withBrpcMaps(boolean on) {
    return with(BRPC_MAPS, on);
  }

  /** Whether a key that names no field is an error rather than ignored. */
  public boolean rejectUnknownKeys() {
    return has(REJECT_UNKNOWN_KEYS);
  }

  /** Returns this style with {@link #rejectUnknownKeys()} changed. */
  public JsonStyle withRejectUnknownKeys(boolean on) {
    return with(REJECT_UNKNOWN_KEYS, on);
  }

  private boolean has(int option) {
    return (switches & option) != 0;
  }

  private JsonStyle with(int option, boolean on) {
    return new JsonStyle(on ? switches | option : switches & ~option);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof JsonStyle style && style.switches == switches;
  }

  @Override
  public int hashCode() {
    return switches;
  }

  @Override
  public String toString() {
    return ("JsonStyle[lowerCamelNames=%s, int64AsStrings=%s, defaults=%s, enumsAsNumbers=%s,"
            + " brpcMaps=%s, rejectUnknownKeys=%s]")
        .formatted(
            lowerCamelNames(),
            int64AsStrings(),
            defaults(),
            enumsAsNumbers(),
            brpcMaps(),
            rejectUnknownKeys());
  }
}
