package dev.oneport.protocol.internal.outgoing;

import dev.oneport.protocol.internal.call.Traffic;
import io.netty.channel.Channel;
import java.net.SocketAddress;

/**
 * An open connection of a channel.
 *
 * @param target the channel's target
 * @param protocol {@code baidu_std} or {@code grpc}
 * @param traffic live counters; calls out are requests, and calls in are replies
 * @param channel only to be asked about its socket
 */
public record OutgoingConnection(
    String target,
    SocketAddress remoteAddress,
    SocketAddress localAddress,
    String protocol,
    boolean tls,
    Traffic traffic,
    Channel channel) {}
