/** A server set up for production, as the manual shows it. */
@NullMarked
package dev.oneport.examples.operations;

import org.jspecify.annotations.NullMarked;
