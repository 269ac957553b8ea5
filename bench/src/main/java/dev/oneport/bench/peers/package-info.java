/** The servers that Oneport is measured beside. Each runs in a JVM of its own. */
@NullMarked
package dev.oneport.bench.peers;

import org.jspecify.annotations.NullMarked;
