/** A service whose REST interface is declared by annotations. */
@NullMarked
package dev.oneport.examples.notes;

import org.jspecify.annotations.NullMarked;
