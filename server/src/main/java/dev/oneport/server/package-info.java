/** The server: its builder, listeners and life cycle. */
@NullMarked
package dev.oneport.server;

import org.jspecify.annotations.NullMarked;
