/** Runs the users' middleware between the wires and routing. */
@NullMarked
package dev.oneport.http.internal.middleware;

import org.jspecify.annotations.NullMarked;
