/** What a running server is made of: threads, listeners and protocols. */
@NullMarked
package dev.oneport.server.internal;

import org.jspecify.annotations.NullMarked;
