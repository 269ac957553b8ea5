/** The client's side of gRPC. */
@NullMarked
package dev.oneport.client.internal.grpc;

import org.jspecify.annotations.NullMarked;
