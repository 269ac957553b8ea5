package dev.oneport.protocol.internal.option;

import java.time.Duration;

/** Returns a value that a user has given, or throws {@link IllegalArgumentException}. */
public final class Checks {
  private Checks() {}

  /** {@code what} is a phrase such as "connect timeout". */
  public static Duration positiveTime(String what, Duration time) {
    if (time.compareTo(Duration.ZERO) <= 0 || time.toDays() > 365) {
      throw new IllegalArgumentException(
          "The " + what + " must be positive and within a year, got " + time);
    }
    return time;
  }

  /** Allows the statuses of a final response. */
  public static int httpStatus(int status) {
    if (status < 200 || status > 599) {
      throw new IllegalArgumentException("An HTTP status must be from 200 to 599, got " + status);
    }
    return status;
  }
}
