/** Route groups: HTTP methods that need no service in a proto file. */
@NullMarked
package dev.oneport.http.route;

import org.jspecify.annotations.NullMarked;
