/** The options of the built-in pages. */
@NullMarked
package dev.oneport.pages;

import org.jspecify.annotations.NullMarked;
