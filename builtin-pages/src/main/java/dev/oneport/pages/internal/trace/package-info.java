/** Keeps recent, slow and failed calls for /rpcz. */
@NullMarked
package dev.oneport.pages.internal.trace;

import org.jspecify.annotations.NullMarked;
