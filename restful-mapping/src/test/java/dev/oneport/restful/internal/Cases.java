package dev.oneport.restful.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.io.InputStream;

/** Reads the case files that the testing module carries. */
public final class Cases {
  private Cases() {}

  public static Value read(String name) throws IOException {
    try (InputStream in = Cases.class.getResourceAsStream("/cases/" + name)) {
      Value.Builder json = Value.newBuilder();
      JsonFormat.parser().merge(new String(in.readAllBytes(), UTF_8), json);
      return json.build();
    }
  }
}
