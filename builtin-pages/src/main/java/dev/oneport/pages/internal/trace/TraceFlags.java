package dev.oneport.pages.internal.trace;

import dev.oneport.bvar.Flag;

/** The flags of {@code /rpcz}. */
public final class TraceFlags {
  public static final Flag<Boolean> ENABLED =
      Flag.ofBoolean("enable_rpcz", false, "Trace calls for /rpcz");
  public static final Flag<Boolean> HEX_LOG_ID =
      Flag.ofBoolean("rpcz_hex_log_id", false, "Show log ids on /rpcz in hexadecimal");
  static final Flag<Integer> SAMPLES_PER_SECOND =
      Flag.ofInt(
          "rpcz_samples_per_second",
          100,
          "How many ordinary calls a second /rpcz keeps, besides the slow and failed ones",
          0,
          1_000_000);
  static final Flag<Integer> SLOW_MILLIS =
      Flag.ofInt(
          "rpcz_slow_millis",
          100,
          "A call that takes this long counts as slow, and /rpcz keeps it",
          1,
          Integer.MAX_VALUE);

  private TraceFlags() {}
}
