/** A small REST API made of a route group. */
@NullMarked
package dev.oneport.examples.users;

import org.jspecify.annotations.NullMarked;
