package dev.oneport.client;

import java.net.InetSocketAddress;
import java.util.List;

/**
 * A registry of servers, such as Consul or etcd. A channel asks it again and again, on a thread of
 * its own, so it may block. One that watches its registry returns what it last heard.
 */
@FunctionalInterface
public interface NamingService {
  /**
   * Returns the servers for what follows {@code scheme://} in the target. The channel resolves
   * unresolved addresses. After an exception or an empty list it keeps the servers that it had.
   */
  List<InetSocketAddress> lookUp(String name) throws Exception;
}
