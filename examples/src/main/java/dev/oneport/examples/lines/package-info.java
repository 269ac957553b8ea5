/** A wire protocol of one's own on the shared port. */
@NullMarked
package dev.oneport.examples.lines;

import org.jspecify.annotations.NullMarked;
