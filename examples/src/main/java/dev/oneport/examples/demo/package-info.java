/** The demo server: every feature on one port. */
@NullMarked
package dev.oneport.examples.demo;

import org.jspecify.annotations.NullMarked;
