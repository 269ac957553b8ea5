/** What the immutable option types of all modules share. */
@NullMarked
package dev.oneport.protocol.internal.option;

import org.jspecify.annotations.NullMarked;
