/** The way from a codec to its internal parts, apart from them to avoid a package cycle. */
@NullMarked
package dev.oneport.protocol.json.internal.access;

import org.jspecify.annotations.NullMarked;
