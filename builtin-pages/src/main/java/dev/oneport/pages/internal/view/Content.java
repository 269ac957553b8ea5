package dev.oneport.pages.internal.view;

import com.google.protobuf.ByteString;

/** What a page answers with. */
public sealed interface Content permits View, Content.Raw {
  /** A body that has one form only. Owns the bytes, which nobody changes. */
  record Raw(String contentType, ByteString body) implements Content {
    public static final String TEXT = "text/plain; charset=utf-8";
    public static final String JSON = "application/json";

    public static Raw of(String contentType, String body) {
      return new Raw(contentType, ByteString.copyFromUtf8(body));
    }
  }
}
