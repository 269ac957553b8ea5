/** The load generator: one thread, three wire protocols, every reply checked. */
@NullMarked
package dev.oneport.bench.load;

import org.jspecify.annotations.NullMarked;
