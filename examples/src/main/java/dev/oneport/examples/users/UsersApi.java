package dev.oneport.examples.users;

import static java.util.Objects.requireNonNull;

import dev.oneport.examples.users.proto.User;
import dev.oneport.examples.users.proto.UserList;
import dev.oneport.http.middleware.Cors;
import dev.oneport.http.route.Form;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteDoc;
import dev.oneport.http.route.RouteDoc.In;
import dev.oneport.http.route.RouteDoc.Param;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.http.route.RouteProvider;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.server.Server;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keeps users in memory, and serves them under {@code /users}. Thread-safe. */
public final class UsersApi implements RouteProvider {
  private static final String BY_ID = "/{id:[0-9]{1,9}}";
  private static final int MAX_USERS = 1000;
  private static final int MAX_NAME_CHARS = 100;

  private final Map<Integer, User> users = new TreeMap<>();
  private int lastId;

  /** Starts with no users. */
  public UsersApi() {}

  /** Serves the API on port 8000, also to scripts of a development server on port 3000. */
  public static void main(String[] arguments) {
    try (Server server =
        Server.builder()
            .host("127.0.0.1")
            .middleware(Cors.allowOrigins("http://localhost:3000").withExposedHeaders("location"))
            .addRoutes(new UsersApi().group())
            .start()) {
      server.runUntilAskedToQuit();
    }
  }

  /** Returns the routes, ready for a server. */
  public RouteGroup group() {
    return RouteGroup.builder(this)
        .name("users")
        .description("Users, kept in memory")
        .consumes("application/json", "application/x-www-form-urlencoded")
        .produces("application/json")
        .build();
  }

  @Override
  public String root() {
    return "/users";
  }

  @Override
  public List<Route> routes() {
    Param id = Param.of(In.PATH, "id", "The user's id").withType(RouteDoc.Type.INTEGER);
    RouteDoc list =
        RouteDoc.of("Lists the users")
            .withParam(Param.of(In.QUERY, "prefix", "How their names start"))
            .withResponse(200, "The users", UserList.getDescriptor());
    RouteDoc create =
        RouteDoc.of("Adds a user").withResponse(201, "The new user", User.getDescriptor());
    RouteDoc delete = RouteDoc.of("Removes a user").withParam(id).withResponse(204, "It is gone");
    RouteDoc avatar =
        ofOneUser("Notes the size of an avatar", id)
            .withParam(
                Param.of(In.FORM, "image", "The picture")
                    .withType(RouteDoc.Type.FILE)
                    .withRequired());
    return List.of(
        Route.get("").name("list").doc(list).handle(this::list),
        Route.post("").name("create").doc(create).handle(User.class, this::create),
        Route.get(BY_ID).name("find").doc(ofOneUser("Finds a user", id)).handle(this::find),
        Route.put(BY_ID)
            .name("rename")
            .doc(ofOneUser("Renames a user", id))
            .handle(User.class, this::rename),
        Route.delete(BY_ID).name("delete").doc(delete).handle(this::delete),
        Route.post(BY_ID + "/avatar")
            .name("avatar")
            .consumes("multipart/form-data")
            .doc(avatar)
            .handle(this::setAvatar));
  }

  private static RouteDoc ofOneUser(String summary, Param id) {
    return RouteDoc.of(summary)
        .withParam(id)
        .withResponse(200, "The user", User.getDescriptor())
        .withResponse(404, "There is no such user");
  }

  private synchronized UserList list(Controller cntl) {
    String prefix = Objects.requireNonNullElse(cntl.httpRequest().queryParameter("prefix"), "");
    return UserList.newBuilder()
        .addAllUsers(
            users.values().stream().filter(user -> user.getName().startsWith(prefix)).toList())
        .build();
  }

  private synchronized User create(Controller cntl, User given) {
    if (users.size() == MAX_USERS) {
      throw new RpcException(
          ErrorCode.RESOURCE_EXHAUSTED, "There is room for " + MAX_USERS + " users");
    }
    User user = store(User.newBuilder().setName(checkedName(given)).setId(++lastId));
    cntl.httpResponse().setStatus(201);
    cntl.httpResponse().headers().set("location", "/users/" + user.getId());
    return user;
  }

  private synchronized User find(Controller cntl) {
    int id = Integer.parseInt(requireNonNull(cntl.httpRequest().pathParameters().get("id")));
    User user = users.get(id);
    if (user == null) {
      throw new RpcException(ErrorCode.NOT_FOUND, "There is no user " + id);
    }
    return user;
  }

  private synchronized User rename(Controller cntl, User given) {
    return store(find(cntl).toBuilder().setName(checkedName(given)));
  }

  private synchronized @Nullable User delete(Controller cntl) {
    users.remove(find(cntl).getId());
    cntl.httpResponse().setStatus(204);
    return null;
  }

  private User setAvatar(Controller cntl) {
    Form.File image = Form.of(cntl).file("image");
    if (image == null) {
      throw new RpcException(ErrorCode.INVALID_ARGUMENT, "The form needs a file named image");
    }
    synchronized (this) {
      return store(find(cntl).toBuilder().setAvatarBytes(image.content().readableBytes()));
    }
  }

  private User store(User.Builder changed) {
    User user = changed.build();
    users.put(user.getId(), user);
    return user;
  }

  private static String checkedName(User given) {
    if (given.getName().isBlank() || given.getName().length() > MAX_NAME_CHARS) {
      throw new RpcException(
          ErrorCode.INVALID_ARGUMENT, "A name has from 1 to " + MAX_NAME_CHARS + " characters");
    }
    return given.getName();
  }
}
