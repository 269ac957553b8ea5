package dev.oneport.examples.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import dev.oneport.examples.proto.Sample;
import dev.oneport.http.internal.h1.Http1Protocol;
import dev.oneport.http.internal.h2.Http2Protocol;
import dev.oneport.protocol.internal.baidu.BaiduProtocol;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.ServiceRouter;
import dev.oneport.restful.internal.binding.Binders;
import dev.oneport.restful.internal.binding.MessageBinder;
import dev.oneport.restful.internal.template.PathTemplate;
import dev.oneport.restful.internal.template.RouteTable;
import io.netty.buffer.Unpooled;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Each parser, and what must hold for any input. A parser may refuse with its own exception; any
 * other is a finding.
 */
public enum FuzzTarget {
  /** No later byte changes an answer, so packet boundaries cannot. */
  SNIFFER {
    @Override
    void run(byte[] input) {
      for (Protocol protocol :
          List.of(new BaiduProtocol(), new Http2Protocol(e -> {}), new Http1Protocol(e -> {}))) {
        Protocol.Sniff earlier = Protocol.Sniff.NEED_MORE;
        for (int size = 1; size <= Math.min(input.length, Protocol.MAX_SNIFF_BYTES); size++) {
          Protocol.Sniff answer = protocol.sniff(Unpooled.wrappedBuffer(input, 0, size));
          check(
              earlier == Protocol.Sniff.NEED_MORE || answer == earlier,
              protocol.name() + " changed its answer");
          earlier = answer;
        }
      }
    }
  },

  BAIDU_STD {
    @Override
    void run(byte[] input) {
      check(
          FuzzFrames.baidu(input, Integer.MAX_VALUE).equals(FuzzFrames.baidu(input, 3)),
          "The frames depend on the pieces");
    }
  },

  GRPC {
    @Override
    void run(byte[] input) {
      check(
          FuzzFrames.grpc(input, Integer.MAX_VALUE).equals(FuzzFrames.grpc(input, 3)),
          "The messages depend on the pieces");
    }
  },

  /** What is read can be written, and reads back the same. */
  JSON {
    @Override
    void run(byte[] input) {
      for (Message prototype :
          List.<Message>of(Sample.getDefaultInstance(), Struct.getDefaultInstance())) {
        Message message;
        try {
          message = CODEC.read(Unpooled.wrappedBuffer(input), null, prototype);
        } catch (JsonException refused) {
          continue;
        }
        check(
            CODEC.read(CODEC.toJson(message), prototype).equals(message), "It does not read back");
      }
    }
  },

  /** The first line is a mapping string, and the second a path. */
  MAPPINGS {
    @Override
    void run(byte[] input) {
      String[] lines = lines(input);
      ServiceRouter<String> router;
      try {
        router =
            ServiceRouter.<String>builder()
                .addService("p.S", "S", Map.of("a", "a", "b", "b"), lines[0], false)
                .build();
      } catch (IllegalArgumentException refused) {
        return;
      }
      check(router.match(lines[1]).kind() != null, "There is no answer");
    }
  },

  /** The first line is an HttpRule template or a route expression, and the second a path. */
  TEMPLATES {
    @Override
    void run(byte[] input) {
      String[] lines = lines(input);
      route(() -> PathTemplate.ofRule(lines[0]), lines[1]);
      route(() -> PathTemplate.ofRoute("/", lines[0]), lines[1]);
    }

    private void route(Supplier<PathTemplate> template, String path) {
      RouteTable<String> table;
      try {
        table = RouteTable.<String>builder().add("GET", template.get(), "target", "owner").build();
      } catch (IllegalArgumentException refused) {
        return;
      }
      try {
        check(table.match(path).candidates("POST").isEmpty(), "A GET route took a POST");
      } catch (BindingException refused) {
        check(refused.getMessage() != null, "The refusal has no reason");
      }
    }
  },

  /** A query that binds gives a message that can be written. */
  QUERIES {
    @Override
    void run(byte[] input) {
      Sample.Builder bound = Sample.newBuilder();
      try {
        BINDER.bindQuery(new String(input, ISO_8859_1), bound);
      } catch (BindingException refused) {
        return;
      }
      check(
          CODEC
              .read(CODEC.toJson(bound.build()), Sample.getDefaultInstance())
              .equals(bound.build()),
          "It does not read back");
    }
  },

  /** Whatever a connection sends, the server ends it and has no internal error. */
  CONNECTION {
    @Override
    void run(byte[] input) {
      FuzzedServer.INSTANCE.send(input);
    }
  };

  private static final JsonCodec CODEC = JsonCodec.builder().build();
  private static final MessageBinder BINDER =
      new Binders(FuzzTarget::mergeJson, false, 50).forMessage(Sample.getDescriptor());

  abstract void run(byte[] input);

  /** Jazzer's entry. */
  public static void fuzzerTestOneInput(byte[] input) {
    valueOf(System.getProperty("oneport.target")).run(input);
  }

  /** Returns the folder of this target's seeds, and of the inputs that once broke it. */
  Path inputs() {
    return Path.of("src/test/resources/fuzz", name().toLowerCase(Locale.ROOT)).toAbsolutePath();
  }

  static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }

  private static void mergeJson(String json, Message.Builder target) {
    try {
      target.mergeFrom(CODEC.read(json, target.getDefaultInstanceForType()));
    } catch (JsonException e) {
      throw new BindingException(e.getMessage());
    }
  }

  private static String[] lines(byte[] input) {
    return (new String(input, ISO_8859_1) + "\n").split("\n", 3);
  }
}
