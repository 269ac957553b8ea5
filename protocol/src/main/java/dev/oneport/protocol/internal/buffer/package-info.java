/** Buffers for bytes that peers send, within the server's memory budget. */
@NullMarked
package dev.oneport.protocol.internal.buffer;

import org.jspecify.annotations.NullMarked;
