/** Bounds on the number of calls that run at once. */
@NullMarked
package dev.oneport.protocol.internal.limit;

import org.jspecify.annotations.NullMarked;
