/** Reads the YAML file that servers and clients share. */
@NullMarked
package dev.oneport.protocol.internal.config;

import org.jspecify.annotations.NullMarked;
