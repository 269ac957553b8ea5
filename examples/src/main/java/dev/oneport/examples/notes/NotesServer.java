package dev.oneport.examples.notes;

import com.google.api.HttpBody;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.oneport.examples.notes.proto.CreateNoteRequest;
import dev.oneport.examples.notes.proto.ListNotesRequest;
import dev.oneport.examples.notes.proto.Note;
import dev.oneport.examples.notes.proto.NoteName;
import dev.oneport.examples.notes.proto.NotesProto;
import dev.oneport.examples.notes.proto.UpdateNoteRequest;
import dev.oneport.http.Envelope;
import dev.oneport.http.HeaderMatcher;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.HttpReply;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.restful.HttpRule;
import dev.oneport.server.Server;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps a few notes in memory. The handlers serve REST, gRPC and baidu_std alike. */
public final class NotesServer {
  private static final int MAX_NOTES = 1000;
  private static final int MAX_NOTE_BYTES = 16 << 10;

  /** Guarded by this. */
  private final Map<String, Note> notes = new LinkedHashMap<>();

  private long lastId;

  private NotesServer() {}

  /** Returns the service, with one note in it. */
  public static RpcService service() {
    NotesServer store = new NotesServer();
    store.add(Note.newBuilder().setTitle("Welcome").setText("This is the first note.\n").build());
    return RpcService.builder(NotesProto.getDescriptor(), "Notes")
        .unary("CreateNote", CreateNoteRequest.class, store::create)
        .unary("GetNote", NoteName.class, (cntl, request) -> store.find(request.getName()))
        .unary("UpdateNote", UpdateNoteRequest.class, (cntl, request) -> store.update(request))
        .unary("DeleteNote", NoteName.class, store::delete)
        .unary("ExportNote", NoteName.class, (cntl, request) -> store.export(request.getName()))
        .serverStreaming("ListNotes", ListNotesRequest.class, store::list)
        .build();
  }

  /** Returns a rule in code, three hooks and the envelope. The demo does without them. */
  static HttpOptions options() {
    return HttpOptions.DEFAULT
        .withRule("notes.Notes.GetNote", HttpRule.get("/v2/{name=notes/*}"))
        .withHeaderMatcher(HeaderMatcher.byName(name -> name.startsWith("x-") ? name : null))
        .withResponseHandler(
            (cntl, response) -> cntl.httpResponse().headers().set("x-request-id", cntl.requestId()))
        .withErrorHandler(
            (request, error) -> request.path().equals("/favicon.ico") ? HttpReply.of(204) : null)
        .withEnvelope(Envelope.STANDARD);
  }

  /** Serves the notes on port 8000. */
  public static void main(String[] arguments) {
    try (Server server = Server.builder().addService(service()).http(options()).start()) {
      server.runUntilAskedToQuit();
    }
  }

  private Note create(Controller cntl, CreateNoteRequest request) {
    Note note = add(request.getNote());
    if (cntl.isHttp()) {
      cntl.httpResponse().setStatus(201);
      cntl.httpResponse().headers().set("location", "/v1/" + note.getName());
    }
    return note;
  }

  private synchronized Note add(Note note) {
    if (notes.size() == MAX_NOTES) {
      throw new RpcException(ErrorCode.RESOURCE_EXHAUSTED, "There are " + MAX_NOTES + " notes");
    }
    return store(note.toBuilder().setName("notes/" + ++lastId).build());
  }

  private synchronized Note store(Note note) {
    if (note.getSerializedSize() > MAX_NOTE_BYTES) {
      throw new RpcException(
          ErrorCode.INVALID_ARGUMENT, "A note may have " + MAX_NOTE_BYTES + " bytes");
    }
    notes.put(note.getName(), note);
    return note;
  }

  private synchronized Note find(String name) {
    Note note = notes.get(name);
    if (note == null) {
      throw new RpcException(ErrorCode.NOT_FOUND, "There is no such note");
    }
    return note;
  }

  private synchronized Note update(UpdateNoteRequest request) {
    Note.Builder note = find(request.getNote().getName()).toBuilder();
    for (String path : request.getUpdateMask().getPathsList()) {
      FieldDescriptor field = Note.getDescriptor().findFieldByName(path);
      if (field == null) {
        throw new RpcException(ErrorCode.INVALID_ARGUMENT, "The mask names an unknown field");
      }
      note.setField(field, request.getNote().getField(field));
    }
    return store(note.build());
  }

  private synchronized Empty delete(Controller cntl, NoteName request) {
    notes.remove(find(request.getName()).getName());
    if (cntl.isHttp()) {
      cntl.httpResponse().setStatus(204);
    }
    return Empty.getDefaultInstance();
  }

  private HttpBody export(String name) {
    return HttpBody.newBuilder()
        .setContentType("text/plain; charset=utf-8")
        .setData(find(name).getTextBytes())
        .build();
  }

  private void list(Controller cntl, ListNotesRequest request, MessageWriter<Message> responses) {
    List<Note> all;
    synchronized (this) {
      all = List.copyOf(notes.values()); // A write may wait for the reader, so not under the lock.
    }
    all.stream()
        .filter(note -> note.getTagsList().containsAll(request.getTagsList()))
        .forEach(responses::write);
  }
}
