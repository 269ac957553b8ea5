/** From a target to the addresses of its servers. */
@NullMarked
package dev.oneport.client.internal.naming;

import org.jspecify.annotations.NullMarked;
