/** HTTP/1.1 and HTTP/1.0 on the shared port. */
@NullMarked
package dev.oneport.http.internal.h1;

import org.jspecify.annotations.NullMarked;
