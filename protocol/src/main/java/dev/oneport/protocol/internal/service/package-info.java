/** A server's methods, with what each needs at run time resolved beforehand. */
@NullMarked
package dev.oneport.protocol.internal.service;

import org.jspecify.annotations.NullMarked;
