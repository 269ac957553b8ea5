/** Media types and content codings: how messages and failures become HTTP bodies. */
@NullMarked
package dev.oneport.http.internal.media;

import org.jspecify.annotations.NullMarked;
