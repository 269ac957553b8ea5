package dev.oneport.pages.internal.page;

import dev.oneport.pages.Page;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.internal.call.CallController;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.text.Excerpt;
import java.util.Locale;
import java.util.Objects;

/** A request for a page. Confined to the thread that serves it. */
public final class PageRequest {
  /** The forms of a view. */
  public enum Format {
    TEXT,
    HTML,
    JSON
  }

  private final Controller controller;
  private final ServerHttpRequest http;
  private final Served served;

  public PageRequest(Controller controller, Served served) {
    this.controller = controller;
    this.served = served;
    http = controller.httpRequest();
  }

  /** Returns the form that the client wants: as it says, and otherwise by brpc's rule. */
  public static Format formatOf(ServerHttpRequest http) {
    String named = http.queryParameter("format");
    if (named != null) {
      return switch (named) {
        case "text" -> Format.TEXT;
        case "html" -> Format.HTML;
        case "json" -> Format.JSON;
        default -> throw invalid("format", "text, html or json", named);
      };
    }
    String console = http.queryParameter("console");
    if (console != null) {
      return console.equals("0") ? Format.HTML : Format.TEXT;
    }
    String accept = Objects.requireNonNullElse(http.headers().get("accept"), "");
    if (accept.toLowerCase(Locale.ROOT).startsWith("application/json")) {
      return Format.JSON;
    }
    String agent = http.headers().get("user-agent");
    return agent == null || agent.contains("curl/") ? Format.TEXT : Format.HTML;
  }

  public Format format() {
    return formatOf(http);
  }

  boolean wantsHtml() {
    return format() == Format.HTML;
  }

  Controller controller() {
    return controller;
  }

  public Served served() {
    return served;
  }

  ServerContext server() {
    return served.server();
  }

  boolean serves(Page page) {
    return served.options().serves(page);
  }

  /** Returns the decoded path after the page's name. */
  public String rest() {
    return http.decodedUnresolvedPath();
  }

  public boolean has(String parameter) {
    return http.queryParameter(parameter) != null;
  }

  /** Returns a query parameter, or the empty string. */
  String text(String parameter) {
    return Objects.requireNonNullElse(http.queryParameter(parameter), "");
  }

  /** Returns a query parameter as a number within bounds, or the default if it is empty. */
  long number(String parameter, long ifAbsent, long min, long max) {
    String given = text(parameter).strip();
    if (given.isEmpty()) {
      return ifAbsent;
    }
    if (given.matches("-?\\d{1,18}")) {
      long number = Long.parseLong(given);
      if (number >= min && number <= max) {
        return number;
      }
    }
    String upTo = max == Long.MAX_VALUE ? " up" : " to " + max;
    throw invalid(parameter, "a whole number from " + min + upTo, given);
  }

  /** Returns how many rows a long table shows. */
  int rowLimit(int usual) {
    return has("givemeall") ? Integer.MAX_VALUE : usual;
  }

  /** Returns the way to the server's root. It is relative, so that a proxy may add a prefix. */
  public String serverRoot() {
    int depth = (int) http.path().chars().filter(c -> c == '/').count() - 1;
    return depth <= 0 ? "./" : "../".repeat(depth);
  }

  /** Returns the way to the pages' prefix, with a trailing slash. */
  public String pagesRoot() {
    return serverRoot() + (served.options().prefix() + "/").substring(1);
  }

  /** Returns whether admin actions are allowed on this request's port. */
  boolean adminAllowed() {
    return served.options().adminActions() || connection().isInternal();
  }

  /** Refuses the request unless it may do what {@code action} says, such as "Dumping threads". */
  void requireAdmin(String action) {
    if (!adminAllowed()) {
      throw new RpcException(ErrorCode.PERMISSION_DENIED, adminHint(action));
    }
    if (CrossSite.isPossible(http.headers(), connection())) {
      throw new RpcException(
          ErrorCode.PERMISSION_DENIED,
          action
              + " is refused, as this browser request may come from another site; use the links"
              + " and buttons of these pages (on loopback, as localhost), or curl");
    }
  }

  static String adminHint(String action) {
    return action
        + " needs the internal port (Server.Builder.internalPort) or"
        + " PageOptions.withAdminActions(true)";
  }

  static RpcException invalid(String parameter, String wanted, String given) {
    return new RpcException(
        ErrorCode.BAD_REQUEST,
        parameter + " must be " + wanted + ", got \"" + Excerpt.of(given) + '"');
  }

  /** {@code what} is a phrase such as "variable matches". */
  public static RpcException notFound(String what, String given) {
    return new RpcException(ErrorCode.NO_METHOD, "No " + what + " \"" + Excerpt.of(given) + '"');
  }

  private ServerConnection connection() {
    return ((CallController) controller).connection();
  }
}
