package dev.oneport.pages.internal.page;

import dev.oneport.pages.Page;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import java.util.Arrays;
import java.util.List;

/** {@code /index}: the list of pages, and {@code /version}. */
public final class IndexPage {
  private IndexPage() {}

  public static View serve(PageRequest request) {
    if (request.wantsHtml() && !request.has("as_more") && request.serves(Page.STATUS)) {
      return StatusPage.overview(request);
    }
    String prefix = request.served().options().prefix() + "/";
    List<Page> pages =
        Arrays.stream(Page.values())
            .filter(page -> page != Page.INDEX && request.served().offers(page))
            .toList();
    Table<Page> table =
        new Table<>("pages", pages)
            .textRecords(page -> prefix + page.path() + " : " + purpose(page) + "\n");
    table
        .column("path", "Page", Unit.TEXT, page -> prefix + page.path())
        .style("code")
        .html((page, html) -> html.link(page.path(), prefix + page.path()));
    table.column("description", "Shows", Unit.TEXT, IndexPage::purpose).style("prose");
    return new View("All pages")
        .add(table)
        .add(
            Block.note(
                "Add ?format=text or ?format=json to a page's address for its other forms."));
  }

  /** Plain text for browsers too, as in brpc. */
  public static Content version(PageRequest request) {
    String version = request.served().version();
    return request.format() == PageRequest.Format.JSON
        ? new View("Version").add(Block.message("version", version))
        : Content.Raw.of(Content.Raw.TEXT, version);
  }

  private static String purpose(Page page) {
    return switch (page) {
      case INDEX -> "This list";
      case STATUS -> "Each method's URLs, calls, errors and latencies";
      case CONNECTIONS -> "Accepted and outgoing connections";
      case VARS -> "Variables; add a filter, as in /vars/rpc_server*_count,process_*";
      case RPCZ -> "Recent, slow and failed calls, and their timelines";
      case FLAGS -> "Flags; change one with /flags/NAME?setvalue=VALUE";
      case HOTSPOTS -> "CPU, allocation and lock profiles";
      case THREADS -> "The stack of every thread";
      case PROTOBUFS -> "The definitions of services and messages";
      case SWAGGER -> "Swagger UI";
      case OPENAPI -> "The OpenAPI document";
      case METRICS -> "Prometheus text, with service and method as labels";
      case BRPC_METRICS -> "Prometheus text, with brpc's flat names as well";
      case LIST -> "The services' descriptors";
      case HEALTH -> "OK, or 503 once the server is closing";
      case VERSION -> "The version";
    };
  }
}
