package dev.oneport.protocol.internal.proxy;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A set of peers, written as addresses, CIDR ranges, or {@code unix}. Immutable. */
public final class Subnets {
  public static final Subnets NONE = new Subnets(List.of());

  /** An address whose first {@code bits} count. */
  private record Range(BigInteger prefix, int bytes, int bits) {
    static Range of(byte[] address, int bits) {
      return new Range(
          new BigInteger(1, address).shiftRight(8 * address.length - bits), address.length, bits);
    }

    boolean contains(byte[] address) {
      return address.length == bytes && equals(of(address, bits));
    }
  }

  private static final String UNIX = "unix";
  private static final Pattern CIDR = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");

  private final List<Range> ranges;
  private final boolean hasUnix;

  /** Throws {@link IllegalArgumentException} for an entry that is none of the three. */
  public Subnets(List<String> entries) {
    List<String> stripped = entries.stream().map(String::strip).toList();
    hasUnix = stripped.contains(UNIX);
    ranges = stripped.stream().filter(entry -> !entry.equals(UNIX)).map(Subnets::parse).toList();
  }

  private static Range parse(String entry) {
    Matcher parts = CIDR.matcher(entry);
    InetAddress address = parts.matches() ? literal(parts.group(1)) : null;
    if (address != null) {
      int most = 8 * address.getAddress().length;
      int bits = parts.group(2) == null ? most : Integer.parseInt(parts.group(2));
      if (bits <= most) {
        return Range.of(address.getAddress(), bits);
      }
    }
    throw new IllegalArgumentException(
        "A proxy must be an IP address, a range such as 10.0.0.0/8 or fd00::/8, or unix; got \""
            + entry
            + "\"");
  }

  /** Returns the address that {@code text} spells, or null. It never asks a name server. */
  public static @Nullable InetAddress literal(String text) {
    byte[] bytes = NetUtil.createByteArrayFromIpAddressString(text);
    try {
      return bytes == null ? null : InetAddress.getByAddress(bytes);
    } catch (UnknownHostException wrongLength) {
      return null;
    }
  }

  public boolean contains(SocketAddress peer) {
    if (!ranges.isEmpty() && peer instanceof InetSocketAddress inet && !inet.isUnresolved()) {
      byte[] address = inet.getAddress().getAddress();
      return ranges.stream().anyMatch(range -> range.contains(address));
    }
    return hasUnix && peer instanceof UnixDomainSocketAddress;
  }
}
