package dev.oneport.pages.internal;

import com.google.protobuf.ByteString;
import dev.oneport.pages.internal.page.PageRequest;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ServerHttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** The scripts and styles of the pages. Only the listed names reach the class path. Immutable. */
final class Assets {
  private static final List<String> OWN =
      List.of(
          "pages.css",
          "theme.js",
          "pages.js",
          "tables.js",
          "charts.js",
          "call.js",
          "flame.js",
          "swagger.js",
          "icon.svg");

  private final Map<String, String> resources = new HashMap<>();

  Assets() throws IOException {
    OWN.forEach(name -> resources.put(name, "/dev/oneport/pages/" + name));
    String uplot = webjar("org.webjars.npm", "uplot", "1.6.30") + "dist/";
    resources.put("uplot.js", uplot + "uPlot.iife.min.js");
    resources.put("uplot.css", uplot + "uPlot.min.css");
    String swagger = webjar("org.webjars", "swagger-ui", "5.35.1");
    if (Assets.class.getResource(swagger + "swagger-ui-bundle.js") != null) {
      resources.put("swagger-ui.js", swagger + "swagger-ui-bundle.js");
      resources.put("swagger-ui.css", swagger + "swagger-ui.css");
    }
  }

  /** Returns a webjar's folder. {@code usualVersion} serves in jars that drop Maven's notes. */
  private static String webjar(String group, String name, String usualVersion) throws IOException {
    Properties notes = new Properties();
    String path = "/META-INF/maven/" + group + "/" + name + "/pom.properties";
    try (InputStream in = Assets.class.getResourceAsStream(path)) {
      if (in != null) {
        notes.load(in);
      }
    }
    String version = notes.getProperty("version", usualVersion);
    return "/META-INF/resources/webjars/" + name + "/" + version + "/";
  }

  boolean hasSwaggerUi() {
    return resources.containsKey("swagger-ui.js");
  }

  /** Answers with a file, or with 304 if the browser has it. */
  Content serve(String name, Controller controller) throws IOException {
    String resource = resources.get(name);
    try (InputStream in = resource == null ? null : Assets.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw PageRequest.notFound("asset is named", name);
      }
      ByteString bytes = ByteString.readFrom(in);
      String tag = "W/\"" + bytes.size() + "-" + Integer.toHexString(bytes.hashCode()) + '"';
      ServerHttpResponse response = controller.httpResponse();
      response.headers().set("etag", tag).set("cache-control", "no-cache");
      boolean known = tag.equals(controller.httpRequest().headers().get("if-none-match"));
      if (known) {
        response.setStatus(304);
      }
      return new Content.Raw(typeOf(name), known ? ByteString.EMPTY : bytes);
    }
  }

  private static String typeOf(String name) {
    if (name.endsWith(".svg")) {
      return "image/svg+xml";
    }
    return (name.endsWith(".css") ? "text/css" : "text/javascript") + "; charset=utf-8";
  }
}
