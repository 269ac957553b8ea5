/** Hosts services that were written for grpc-java. */
@NullMarked
package dev.oneport.grpcjava;

import org.jspecify.annotations.NullMarked;
