/** JSON tools that Oneport's modules share. Not for users: they may change in any release. */
@NullMarked
package dev.oneport.protocol.json.internal;

import org.jspecify.annotations.NullMarked;
