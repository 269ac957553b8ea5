package dev.oneport.protocol;

import com.google.protobuf.ByteString;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request body of any size, in pieces. The sender is slowed to the reader's pace. One read
 * at a time; reads fail with {@link RpcException} if the body is cut off.
 */
public interface ProgressiveReader {
  /** Waits for the next piece, and returns null at the end. Not for I/O threads. */
  @Nullable ByteString read();

  /** Completes with the next piece, or with null at the end. */
  CompletionStage<@Nullable ByteString> readAsync();
}
