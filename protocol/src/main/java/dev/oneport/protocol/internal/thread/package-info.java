/** I/O loops, the worker pool, and the batched hand-over between them. */
@NullMarked
package dev.oneport.protocol.internal.thread;

import org.jspecify.annotations.NullMarked;
