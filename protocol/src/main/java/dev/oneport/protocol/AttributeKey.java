package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

/**
 * Names a value that filters and handlers attach to a call. Keys are equal only to themselves.
 * Immutable.
 *
 * @param <T> the value's type
 */
@SuppressWarnings("UnusedTypeParameter") // It types Controller.attribute.
public final class AttributeKey<T> {
  private final String name;

  /** Creates a key; the name serves only for debugging. */
  public AttributeKey(String name) {
    this.name = requireNonNull(name, "name");
  }

  @Override
  public String toString() {
    return name;
  }
}
