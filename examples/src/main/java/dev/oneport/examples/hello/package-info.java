/** The smallest complete server. */
@NullMarked
package dev.oneport.examples.hello;

import org.jspecify.annotations.NullMarked;
