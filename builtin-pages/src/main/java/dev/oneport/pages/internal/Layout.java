package dev.oneport.pages.internal;

import dev.oneport.pages.Page;
import dev.oneport.pages.internal.page.PageRequest;
import dev.oneport.pages.internal.page.Served;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.View;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The frame around every HTML page: its head, and the bar with the navigation. */
final class Layout {
  private record Tab(Page page, String label, String path) {
    Tab(Page page, String label) {
      this(page, label, page.path());
    }
  }

  private static final String ASSETS = Mounts.ASSETS + "/";
  private static final List<Tab> TABS =
      List.of(
          new Tab(Page.STATUS, "Status"),
          new Tab(Page.CONNECTIONS, "Connections"),
          new Tab(Page.VARS, "Vars"),
          new Tab(Page.RPCZ, "Rpcz"),
          new Tab(Page.FLAGS, "Flags"),
          new Tab(Page.HOTSPOTS, "Hotspots"),
          new Tab(Page.THREADS, "Threads"),
          new Tab(Page.PROTOBUFS, "Protobufs"),
          new Tab(Page.SWAGGER, "Swagger"),
          new Tab(Page.INDEX, "More", "index?as_more"));

  private Layout() {}

  /** Returns the document, or with {@code ?dataonly} just its main element. */
  static String of(View view, @Nullable Page page, PageRequest request) {
    Html html = new Html(request.pagesRoot());
    if (request.has("dataonly")) {
      view.writeHtml(html);
      return html.toString();
    }
    html.open("html", "lang", "en");
    writeHead(view.title(), html);
    html.open("body", "data-live", view.isLive() ? "" : null, "data-root", request.pagesRoot());
    html.element("a", "Skip to the content", "href", "#main", "class", "skip");
    boolean showsStatus =
        page == Page.INDEX && !request.has("as_more") && request.served().offers(Page.STATUS);
    writeBar(view, showsStatus ? Page.STATUS : page, request.served(), html);
    view.writeHtml(html);
    html.element("div", "", "id", "toast", "role", "status").close().close();
    return "<!DOCTYPE html>" + html;
  }

  private static void writeHead(String title, Html html) {
    html.open("head").single("meta", "charset", "utf-8");
    html.single("meta", "name", "viewport", "content", "width=device-width, initial-scale=1");
    html.element("title", title + " · Oneport");
    html.single("link", "rel", "icon", "href", html.url(ASSETS + "icon.svg"));
    for (String sheet : List.of("uplot.css", "pages.css")) {
      html.single("link", "rel", "stylesheet", "href", html.url(ASSETS + sheet));
    }
    html.element("script", "", "src", html.url(ASSETS + "theme.js"));
    html.element("script", "", "src", html.url(ASSETS + "uplot.js"), "defer", "");
    html.element("script", "", "src", html.url(ASSETS + "pages.js"), "type", "module").close();
  }

  private static void writeBar(View view, @Nullable Page current, Served served, Html html) {
    html.open("header").open("span", "class", "brand");
    html.single("img", "src", html.url(ASSETS + "icon.svg"), "alt", "").text("Oneport").close();
    html.open("nav", "aria-label", "Pages");
    for (Tab tab : TABS) {
      if (served.offers(tab.page)) {
        String mark = tab.page == current ? "page" : null;
        html.element("a", tab.label, "href", html.url(tab.path), "aria-current", mark);
      }
    }
    html.close().open("div", "class", "tools");
    if (view.isLive()) {
      html.element("button", "Live", "id", "live", "title", "Pause or resume the refreshing");
    }
    html.element("button", "", "id", "theme", "aria-label", "Switch between light and dark");
    html.close().close();
  }

  /** Returns the page that Swagger UI draws itself into. */
  static View swagger() {
    return new View("Swagger UI")
        .add(
            html -> {
              html.single("link", "rel", "stylesheet", "href", html.url(ASSETS + "swagger-ui.css"));
              html.element("div", "", "id", "swagger", "class", "card");
              html.element("script", "", "src", html.url(ASSETS + "swagger-ui.js"), "defer", "");
              html.element("script", "", "src", html.url(ASSETS + "swagger.js"), "defer", "");
            });
  }
}
