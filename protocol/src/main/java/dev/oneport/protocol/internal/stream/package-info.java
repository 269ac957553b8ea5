/** Bounded queues between a handler's thread and an I/O loop. */
@NullMarked
package dev.oneport.protocol.internal.stream;

import org.jspecify.annotations.NullMarked;
