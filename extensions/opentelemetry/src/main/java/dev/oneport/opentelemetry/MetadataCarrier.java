package dev.oneport.opentelemetry;

import dev.oneport.protocol.Metadata;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapSetter;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lets propagators read and write headers, gRPC metadata and baidu_std user fields alike. */
enum MetadataCarrier implements TextMapGetter<Metadata>, TextMapSetter<Metadata> {
  INSTANCE;

  @Override
  @SuppressWarnings("deprecation") // Older versions of the API, which a user may have, require it.
  public Iterable<String> keys(Metadata carrier) {
    Set<String> names = new LinkedHashSet<>();
    carrier.forEach((name, value) -> names.add(name));
    return names;
  }

  @Override
  public @Nullable String get(@Nullable Metadata carrier, String name) {
    return carrier == null ? null : carrier.get(name);
  }

  @Override
  public void set(@Nullable Metadata carrier, String name, String value) {
    if (carrier != null) {
      carrier.set(name, value);
    }
  }
}
