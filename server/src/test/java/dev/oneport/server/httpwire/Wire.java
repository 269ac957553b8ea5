package dev.oneport.server.httpwire;

import okhttp3.Protocol;

/** An HTTP version on a transport. A handler must not be able to tell these apart. */
enum Wire {
  HTTP1_EPOLL,
  HTTP1_NIO,
  H2C_EPOLL,
  H2C_NIO;

  boolean isHttp2() {
    return this == H2C_EPOLL || this == H2C_NIO;
  }

  boolean isNio() {
    return this == HTTP1_NIO || this == H2C_NIO;
  }

  Protocol protocol() {
    return isHttp2() ? Protocol.H2_PRIOR_KNOWLEDGE : Protocol.HTTP_1_1;
  }
}
