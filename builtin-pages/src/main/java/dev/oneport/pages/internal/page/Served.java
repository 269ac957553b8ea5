package dev.oneport.pages.internal.page;

import dev.oneport.http.internal.call.HttpDispatcher;
import dev.oneport.http.internal.openapi.OpenApi;
import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.pages.internal.trace.SpanStore;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerService;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * The server as the pages see it. Thread-safe.
 *
 * @param hasSwaggerUi whether its webjar is on the class path
 */
public record Served(
    ServerContext server,
    PageOptions options,
    SpanStore spans,
    HttpDispatcher dispatcher,
    boolean hasSwaggerUi) {

  /** Returns whether a page is on and has what it needs. */
  public boolean offers(Page page) {
    return options.serves(page)
        && (page != Page.SWAGGER || (hasSwaggerUi && options.serves(Page.OPENAPI)));
  }

  List<ServerService> userServices() {
    return server.services().services().stream().filter(service -> !service.builtin()).toList();
  }

  /** Returns the OpenAPI document of the routes as they are now. */
  public String openApi() {
    String version = Objects.requireNonNullElse(options.version(), "unversioned");
    return OpenApi.document(dispatcher.routes(), serviceNames(" + "), version);
  }

  /** Returns the version that was set, or else the names of the services. */
  public String version() {
    String set = options.version();
    return set != null ? set : serviceNames("+");
  }

  private String serviceNames(String separator) {
    String names =
        userServices().stream().map(ServerService::fullName).collect(Collectors.joining(separator));
    return names.isEmpty() ? "unknown" : names;
  }
}
