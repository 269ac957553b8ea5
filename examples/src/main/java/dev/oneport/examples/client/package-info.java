/** A program that calls the demo. */
@NullMarked
package dev.oneport.examples.client;

import org.jspecify.annotations.NullMarked;
