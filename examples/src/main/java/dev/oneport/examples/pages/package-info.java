/** A server that sets up its built-in pages. */
@NullMarked
package dev.oneport.examples.pages;

import org.jspecify.annotations.NullMarked;
