/** gRPC on an HTTP/2 exchange, with health checks and reflection. */
@NullMarked
package dev.oneport.http.internal.grpc;

import org.jspecify.annotations.NullMarked;
