/** Messages to bytes and back, and compression. */
@NullMarked
package dev.oneport.protocol.internal.codec;

import org.jspecify.annotations.NullMarked;
