package dev.oneport.grpcjava;

import static dev.oneport.grpcjava.Host.note;

import com.google.protobuf.Any;
import com.google.rpc.ErrorInfo;
import dev.oneport.grpcjava.proto.Note;
import dev.oneport.grpcjava.proto.NotesGrpc;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.util.function.Consumer;

/** A service as people write it for grpc-java. It knows nothing of its host. */
class NotesImpl extends NotesGrpc.NotesImplBase {
  static final com.google.rpc.Status MISSING =
      com.google.rpc.Status.newBuilder()
          .setCode(Status.Code.NOT_FOUND.value())
          .setMessage("no such note: 世界")
          .addDetails(Any.pack(ErrorInfo.newBuilder().setReason("GONE").build()))
          .build();

  @Override
  public void get(Note request, StreamObserver<Note> reply) {
    switch (request.getText()) {
      case "missing" -> reply.onError(StatusProto.toStatusRuntimeException(MISSING));
      case "throw" -> throw Status.NOT_FOUND.withDescription("secret").asRuntimeException();
      case "nothing" -> reply.onCompleted();
      case "twice" -> {
        reply.onNext(request);
        reply.onNext(request);
        reply.onCompleted();
      }
      default -> {
        reply.onNext(note(request.getText() + " for " + UserInterceptor.USER.get()));
        reply.onCompleted();
      }
    }
  }

  @Override
  public void expand(Note request, StreamObserver<Note> letters) {
    request.getText().chars().forEach(c -> letters.onNext(note(Character.toString(c))));
    letters.onCompleted();
  }

  @Override
  public StreamObserver<Note> collect(StreamObserver<Note> reply) {
    StringBuilder all = new StringBuilder();
    return observer(
        each -> all.append(each.getText()),
        () -> {
          reply.onNext(note(all.toString()));
          reply.onCompleted();
        });
  }

  @Override
  public StreamObserver<Note> chat(StreamObserver<Note> replies) {
    return observer(replies::onNext, replies::onCompleted);
  }

  static StreamObserver<Note> observer(Consumer<Note> onNext, Runnable onCompleted) {
    return new StreamObserver<>() {
      @Override
      public void onNext(Note note) {
        onNext.accept(note);
      }

      @Override
      public void onError(Throwable cancelled) {}

      @Override
      public void onCompleted() {
        onCompleted.run();
      }
    };
  }
}
