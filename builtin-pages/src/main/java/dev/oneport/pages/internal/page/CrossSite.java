package dev.oneport.pages.internal.page;

import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.internal.call.ServerConnection;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;

/** Tells whether a request may have been made by a browser on behalf of another site. */
final class CrossSite {
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile(
          "(?i)(([\\w.-]+\\.)?localhost|127(\\.\\d+){3}|\\[::1?]|0\\.0\\.0\\.0)(:\\d+)?");

  private CrossSite() {}

  static boolean isPossible(Metadata headers, ServerConnection connection) {
    String site = headers.get("sec-fetch-site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String host = Objects.requireNonNullElse(headers.get("host"), "");
    String origin = headers.get("origin");
    String source = origin != null ? origin : headers.get("referer");
    if (source != null && !isAt(source, host)) {
      return true;
    }
    String agent = headers.get("user-agent");
    boolean browser = agent != null && agent.startsWith("Mozilla/");
    if (!browser || LOOPBACK_HOST.matcher(host).matches()) {
      return false;
    }
    // Browsers send no Sec-Fetch-Site to other cleartext hosts. There, a site can withhold its
    // Referer, or pass for this one by pointing its own name at the loopback address.
    return source == null
        || (connection.channel().localAddress() instanceof InetSocketAddress local
            && local.getAddress().isLoopbackAddress());
  }

  private static boolean isAt(String url, String host) {
    String lower = url.toLowerCase(Locale.ROOT) + "/";
    String rest = "://" + host.toLowerCase(Locale.ROOT) + "/";
    return lower.startsWith("http" + rest) || lower.startsWith("https" + rest);
  }
}
