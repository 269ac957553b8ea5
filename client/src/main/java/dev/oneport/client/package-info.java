/** Calls to other servers, through a {@link dev.oneport.client.Channel}. */
@NullMarked
package dev.oneport.client;

import org.jspecify.annotations.NullMarked;
