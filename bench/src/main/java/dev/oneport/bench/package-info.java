/** Runs workloads against Oneport and its peers, and prints how they compare. */
@NullMarked
package dev.oneport.bench;

import org.jspecify.annotations.NullMarked;
