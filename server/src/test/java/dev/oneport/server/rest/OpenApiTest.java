package dev.oneport.server.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import conformance.rest.TranscodingProto;
import dev.oneport.http.Envelope;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteDoc;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.server.Server;
import dev.oneport.server.rest.proto.Item;
import dev.oneport.server.rest.proto.RestProto;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** {@code /openapi.json}, read by swagger-parser and held against real replies by a validator. */
class OpenApiTest {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final SchemaRegistry SCHEMAS =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
  private static final String FULL_ITEM =
      "{'name':'x','unit_count':5,'ratio':0.5,'tags':['a'],'part':{'size':1},'size':'LARGE',"
          + "'by_shelf':{'3':'c'},'stock':{'k':7},'picture':'AQI=','made_at':'2020-01-02T03:04:05Z',"
          + "'keeps_for':'1.5s','serial':9,'extras':{'k':[null]},"
          + "'anything':{'@type':'t/rest.Item','name':'y'}}";

  private static Server server;
  private static JsonNode document;

  @BeforeAll
  static void start() throws IOException {
    server =
        Shops.server(cntl -> {})
            .addService(RpcService.builder(TranscodingProto.getDescriptor(), "Library").build())
            .addService(RpcService.builder(RestProto.getDescriptor(), "Files").build())
            .addService(
                RpcService.builder(RestProto.getDescriptor(), "Letters").build(),
                "*.data => a, /q/*/go => b")
            .addRoutes(users())
            .start();
    document = documentOf(server);
  }

  @AfterAll
  static void stop() {
    Http.close(server);
  }

  private static RouteGroup users() {
    RouteDoc find =
        RouteDoc.of("Finds a user")
            .withParam(RouteDoc.Param.of(RouteDoc.In.PATH, "id", "Which one"))
            .withParam(
                RouteDoc.Param.of(RouteDoc.In.QUERY, "depth", "How much")
                    .withType(RouteDoc.Type.INTEGER)
                    .withDefault("2"))
            .withResponse(200, "The user", Item.getDescriptor())
            .withResponse(404, "Nobody")
            .withExtension("x-team", "accounts");
    RouteDoc upload =
        RouteDoc.of("Sets a picture")
            .withParam(
                RouteDoc.Param.of(RouteDoc.In.FORM, "picture", "").withType(RouteDoc.Type.FILE));
    Handler.Unary<Item> mirror = (cntl, item) -> item;
    return RouteGroup.builder("/users")
        .name("Users")
        .route(Route.get("/{id:[0-9]+}").doc(find).handle(Item.class, mirror))
        .route(Route.put("/{user}").consumes("application/json").handle(Item.class, mirror))
        .route(Route.put("/{user}").consumes("text/csv").handle(cntl -> null))
        .route(Route.post("/{id}/picture").doc(upload).handle(cntl -> null))
        .build();
  }

  private static JsonNode documentOf(Server served) throws IOException {
    Http.Reply reply = Http.HTTP1.get(served, "/openapi.json");
    assertThat(reply.header("content-type")).startsWith("application/json");
    SwaggerParseResult parsed = new OpenAPIV3Parser().readContents(reply.text());
    assertThat(parsed.getMessages()).isEmpty();
    assertThat(parsed.getOpenAPI().getPaths()).isNotEmpty();
    return MAPPER.readTree(reply.text());
  }

  private static JsonNode operation(String method, String path) {
    return document.get("paths").required(path).required(method);
  }

  /** Returns how a value breaks a schema, where a key that the schema lacks counts too. */
  private static List<?> faults(JsonNode api, JsonNode schema, String json) throws IOException {
    ObjectNode root = schema.deepCopy();
    root.set("$defs", api.at("/components/schemas").deepCopy());
    root.get("$defs").forEach(named -> ((ObjectNode) named).put("additionalProperties", false));
    String standalone = root.toString().replace("#/components/schemas/", "#/$defs/");
    return SCHEMAS.getSchema(MAPPER.readTree(standalone)).validate(MAPPER.readTree(json));
  }

  private static JsonNode schemaOf(JsonNode api, String method, String path, Http.Reply reply) {
    JsonNode responses = api.get("paths").required(path).required(method).get("responses");
    JsonNode response = responses.required(reply.status() == 200 ? "200" : "default");
    return response.get("content").required(reply.header("content-type")).required("schema");
  }

  private static void assertDescribed(JsonNode api, String method, String path, Http.Reply reply)
      throws IOException {
    assertThat(reply.text()).isNotEmpty();
    for (String line : reply.text().lines().toList()) {
      assertThat(faults(api, schemaOf(api, method, path, reply), line)).as(line).isEmpty();
    }
  }

  private static void assertRepliesAreDescribed(Server served, JsonNode api) throws IOException {
    Http http = Http.HTTP1;
    for (String path : List.of("/v1/items", "/mapped", "/rest.Shop/Mirror")) {
      Http.Reply reply = http.post(served, path, FULL_ITEM);
      assertThat(reply.text()).contains("AQI=");
      assertDescribed(api, "post", path, reply);
    }
    assertDescribed(api, "get", "/v1/items/{name}", http.get(served, "/v1/items/detailed"));
    assertDescribed(
        api, "get", "/v1/items/{name}/tags", http.get(served, "/v1/items/x/tags?tags=a"));
    assertDescribed(
        api, "delete", "/v1/items/{name}", http.send(served, "DELETE", "/v1/items/x", null));
    assertDescribed(
        api, "get", "/v1/watch/{unit_count}", http.get(served, "/v1/watch/1?fail_with=5"));
  }

  @Test
  void describesRepliesInEachRoutesStyle() throws IOException {
    assertRepliesAreDescribed(server, document);
    Http.Reply rest = Http.HTTP1.post(server, "/v1/items", FULL_ITEM);
    assertThat(faults(document, schemaOf(document, "post", "/mapped", rest), rest.text()))
        .as("the other style's schema")
        .isNotEmpty();
  }

  @Test
  void describesTheEnvelopeAndChangedStyles() throws IOException {
    for (Envelope shape :
        List.of(Envelope.STANDARD, Envelope.STANDARD.withKeys("c", "d", "e").withAlwaysOk())) {
      Server served =
          Shops.start(
              HttpOptions.DEFAULT
                  .withEnvelope(shape)
                  .withRestJson(
                      JsonStyle.STANDARD.withEnumsAsNumbers(true).withInt64AsStrings(false)));
      try {
        JsonNode api = documentOf(served);
        assertRepliesAreDescribed(served, api);
        Http.Reply reply = Http.HTTP1.post(served, "/v1/items", "{}");
        assertThat(faults(api, schemaOf(api, "post", "/v1/items", reply), "{\"name\":\"bare\"}"))
            .isNotEmpty();
      } finally {
        Http.close(served);
      }
    }
  }

  @Test
  void listsEachShapeOfPathOnce() {
    List<String> paths = new ArrayList<>();
    document.get("paths").fieldNames().forEachRemaining(paths::add);
    assertThat(paths)
        .contains(
            "/v1/shelves/{shelves_id}/books/{books_id}:merge",
            "/{unresolved}.data",
            "/q/{unresolved}/go",
            "/rest.Files/{unresolved}")
        .doesNotContain("/rest.Shop/Mapped", "/v1/collect", "/rest.Shop/Haggle", "/status");
    assertThat(paths.stream().map(path -> path.replaceAll("\\{[^}]*}", "{}")))
        .doesNotHaveDuplicates();
    assertThat(document.findValuesAsText("operationId")).doesNotHaveDuplicates();
    assertThat(operation("get", "/v1/files/{path}").get("description").asText())
        .contains("ReadFile");
  }

  @Test
  void listsTheFieldsThatTheQueryCanSet() {
    assertThat(operation("get", "/v1/books/{book_id}").get("parameters").findValuesAsText("name"))
        .containsExactly("book_id", "readerId", "edition", "excerpt.chapter");
    assertThat(operation("post", "/v1/books/{book_id}").get("parameters").findValuesAsText("name"))
        .containsExactly("book_id", "dryRun");
    assertThat(operation("post", "/v1/items").has("parameters")).isFalse();
  }

  @Test
  void describesRouteGroups() throws IOException {
    JsonNode find = operation("get", "/users/{id}");
    assertThat(find.get("summary").asText()).isEqualTo("Finds a user");
    assertThat(find.get("x-team").asText()).isEqualTo("accounts");
    assertThat(find.at("/parameters/0/schema/pattern").asText()).isEqualTo("^(?:[0-9]+)$");
    assertThat(find.at("/parameters/1/schema/default").intValue()).isEqualTo(2);
    assertThat(find.at("/responses/404/description").asText()).isEqualTo("Nobody");
    assertDescribed(document, "get", "/users/{id}", Http.HTTP1.get(server, "/users/7"));
    assertThat(operation("put", "/users/{id}").at("/requestBody/content").fieldNames())
        .toIterable()
        .containsExactly("application/json", "text/csv");
    assertThat(
            operation("post", "/users/{id}/picture")
                .at("/requestBody/content")
                .has("multipart/form-data"))
        .isTrue();
  }
}
