package dev.oneport.pages.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.bvar.ProcessVariables;
import dev.oneport.http.internal.call.HttpDispatcher;
import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.pages.internal.page.ConnectionsPage;
import dev.oneport.pages.internal.page.FlagsPage;
import dev.oneport.pages.internal.page.HotspotsPage;
import dev.oneport.pages.internal.page.IndexPage;
import dev.oneport.pages.internal.page.MetricsPage;
import dev.oneport.pages.internal.page.PageRequest;
import dev.oneport.pages.internal.page.ProtobufsPage;
import dev.oneport.pages.internal.page.RpczPage;
import dev.oneport.pages.internal.page.Served;
import dev.oneport.pages.internal.page.StatusPage;
import dev.oneport.pages.internal.page.ThreadsPage;
import dev.oneport.pages.internal.page.VarsPage;
import dev.oneport.pages.internal.trace.SpanStore;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpResponse;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Serves every page but the health check. Made when the first is asked for. Thread-safe. */
final class Site implements AutoCloseable {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
          + " connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

  private final Assets assets = new Assets();
  private final Served served;
  private final ProcessVariables processVariables;

  Site(ServerContext server, PageOptions options, SpanStore spans, HttpDispatcher routes)
      throws IOException {
    served = new Served(server, options, spans, routes, assets.hasSwaggerUi());
    processVariables = ProcessVariables.expose();
  }

  /** On one of the pages' threads. A null page stands for the assets. */
  void serve(@Nullable Page page, Controller controller) throws IOException, InterruptedException {
    ServerHttpResponse response = controller.httpResponse();
    response
        .headers()
        .set("content-security-policy", POLICY)
        .set("x-content-type-options", "nosniff")
        .set("referrer-policy", "same-origin")
        .set("cache-control", "no-store");
    PageRequest request = new PageRequest(controller, served);
    PageRequest.Format format = request.format();
    Content content;
    try {
      content = page == null ? assets.serve(request.rest(), controller) : content(page, request);
    } catch (RpcException e) {
      if (format != PageRequest.Format.HTML || page == null) {
        throw e;
      }
      response.setStatus(e.httpStatus());
      content = new View("Error " + e.httpStatus()).add(Block.message("error", e.text()));
    }
    controller.setResponseCompression(Compression.GZIP);
    if (content instanceof Content.Raw raw) {
      response.setContentType(raw.contentType());
      controller.responseAttachment().writeBytes(raw.body().asReadOnlyByteBuffer());
    } else {
      response.setContentType(
          write((View) content, page, request, controller.responseAttachment()));
    }
  }

  /** Borrows {@code out}, and returns the content type of what it wrote. */
  private static String write(View view, @Nullable Page page, PageRequest request, ByteBuf out) {
    return switch (request.format()) {
      case TEXT -> {
        out.writeCharSequence(view.text(), UTF_8);
        yield Content.Raw.TEXT;
      }
      case HTML -> {
        out.writeCharSequence(Layout.of(view, page, request), UTF_8);
        yield "text/html; charset=utf-8";
      }
      case JSON -> {
        view.writeJson(new JsonWriter(out));
        yield Content.Raw.JSON;
      }
    };
  }

  private Content content(Page page, PageRequest request) throws IOException, InterruptedException {
    return switch (page) {
      case INDEX -> IndexPage.serve(request);
      case STATUS -> StatusPage.serve(request);
      case CONNECTIONS -> ConnectionsPage.serve(request);
      case VARS -> VarsPage.serve(request);
      case RPCZ -> RpczPage.serve(request);
      case FLAGS -> FlagsPage.serve(request);
      case HOTSPOTS -> HotspotsPage.serve(request);
      case THREADS -> ThreadsPage.serve(request);
      case PROTOBUFS -> ProtobufsPage.serve(request);
      case LIST -> ProtobufsPage.list(request);
      case METRICS -> MetricsPage.labelled(request);
      case BRPC_METRICS -> MetricsPage.flat(request);
      case VERSION -> IndexPage.version(request);
      case SWAGGER -> swagger(request);
      case OPENAPI -> Content.Raw.of(Content.Raw.JSON, served.openApi());
      case HEALTH -> throw new AssertionError("HealthCheck answers " + page);
    };
  }

  private Content swagger(PageRequest request) {
    if (!served.offers(Page.SWAGGER)) {
      throw new RpcException(
          ErrorCode.NO_METHOD,
          "Swagger UI needs org.webjars:swagger-ui on the class path, and the page openapi.json");
    }
    return request.format() == PageRequest.Format.HTML
        ? Layout.swagger()
        : new View("").add(Block.message("notice", "Open this page in a browser.\n"));
  }

  @Override
  public void close() {
    processVariables.close();
  }
}
