/** What the process's clients tell its built-in pages. */
@NullMarked
package dev.oneport.protocol.internal.outgoing;

import org.jspecify.annotations.NullMarked;
