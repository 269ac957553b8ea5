package dev.oneport.pages;

/** The built-in pages, each of which can be {@linkplain PageOptions#without switched off}. */
public enum Page {
  /** The list of pages, at {@code /index} and {@code /}. */
  INDEX("index"),
  /** Each method's URLs, rates and latencies, and a form to call it. */
  STATUS("status"),
  /** The accepted and outgoing connections. */
  CONNECTIONS("connections"),
  /** The exposed variables. The charts of {@link #STATUS} need it too. */
  VARS("vars"),
  /** Recent, slow and failed calls. */
  RPCZ("rpcz"),
  /** The flags. */
  FLAGS("flags"),
  /** CPU, allocation and lock profiles. */
  HOTSPOTS("hotspots"),
  /** A thread dump. */
  THREADS("threads"),
  /** The definitions of the services and messages. */
  PROTOBUFS("protobufs"),
  /** Swagger UI, if its webjar is on the class path and {@link #OPENAPI} is on. */
  SWAGGER("swagger"),
  /** The OpenAPI document. */
  OPENAPI("openapi.json"),
  /** Prometheus text with labels. */
  METRICS("metrics"),
  /** Prometheus text under brpc's flat names as well. */
  BRPC_METRICS("brpc_metrics"),
  /** The services' descriptors. */
  LIST("list"),
  /** The health check. */
  HEALTH("health"),
  /** The version. */
  VERSION("version");

  private final String path;

  Page(String path) {
    this.path = path;
  }

  /** Returns the path below the prefix, without a slash, such as {@code status}. */
  public String path() {
    return path;
  }
}
