/** Decides which method an HTTP request reaches. */
@NullMarked
package dev.oneport.http.internal.route;

import org.jspecify.annotations.NullMarked;
