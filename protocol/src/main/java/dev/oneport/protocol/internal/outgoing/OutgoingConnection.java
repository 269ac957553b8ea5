package dev.oneport.protocol.internal.outgoing;

import dev.oneport.protocol.internal.call.Traffic;
import java.net.SocketAddress;

/**
 * An open connection of a channel.
 *
 * @param target the channel's target
 * @param protocol {@code baidu_std} or {@code grpc}
 * @param traffic live counters; calls out are requests, and calls in are replies
 */
public record OutgoingConnection(
    String target,
    SocketAddress remoteAddress,
    SocketAddress localAddress,
    String protocol,
    boolean tls,
    Traffic traffic) {}
