/** The way to what public types keep out of the API, apart from them to avoid a package cycle. */
@NullMarked
package dev.oneport.protocol.internal.access;

import org.jspecify.annotations.NullMarked;
