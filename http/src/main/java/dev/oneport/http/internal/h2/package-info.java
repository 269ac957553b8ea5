/** HTTP/2, by prior knowledge, ALPN or upgrade. */
@NullMarked
package dev.oneport.http.internal.h2;

import org.jspecify.annotations.NullMarked;
