/** What it takes to add a wire protocol to the port. */
@NullMarked
package dev.oneport.protocol.wire;

import org.jspecify.annotations.NullMarked;
