/** A program with filters that a configuration file can list. */
@NullMarked
package dev.oneport.examples.filters;

import org.jspecify.annotations.NullMarked;
