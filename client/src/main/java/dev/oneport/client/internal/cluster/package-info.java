/** A channel's servers: their health, and the choice among them. */
@NullMarked
package dev.oneport.client.internal.cluster;

import org.jspecify.annotations.NullMarked;
