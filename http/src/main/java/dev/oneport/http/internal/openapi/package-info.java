/** Describes a server's routes as an OpenAPI 3.1 document. */
@NullMarked
package dev.oneport.http.internal.openapi;

import org.jspecify.annotations.NullMarked;
