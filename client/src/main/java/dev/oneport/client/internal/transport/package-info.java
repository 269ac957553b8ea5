/** One connection to one server, whatever the protocol. */
@NullMarked
package dev.oneport.client.internal.transport;

import org.jspecify.annotations.NullMarked;
