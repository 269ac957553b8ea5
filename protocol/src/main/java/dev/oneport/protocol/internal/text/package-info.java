/** Text that is safe to log, and logs that a peer cannot flood. */
@NullMarked
package dev.oneport.protocol.internal.text;

import org.jspecify.annotations.NullMarked;
