/** Code that wraps HTTP routing, and CORS on top of it. */
@NullMarked
package dev.oneport.http.middleware;

import org.jspecify.annotations.NullMarked;
