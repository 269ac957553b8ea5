/** One request and its response, the same on HTTP/1.1 and HTTP/2. */
@NullMarked
package dev.oneport.http.internal.exchange;

import org.jspecify.annotations.NullMarked;
