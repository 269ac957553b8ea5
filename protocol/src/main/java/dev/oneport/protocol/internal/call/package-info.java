/** The steps that every call takes on every protocol, and the connections that carry them. */
@NullMarked
package dev.oneport.protocol.internal.call;

import org.jspecify.annotations.NullMarked;
