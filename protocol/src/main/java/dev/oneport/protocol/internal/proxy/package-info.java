/** Whom the server believes about a client's address. */
@NullMarked
package dev.oneport.protocol.internal.proxy;

import org.jspecify.annotations.NullMarked;
