/** JMH benchmarks, each beside its baseline. */
@NullMarked
package dev.oneport.bench.micro;

import org.jspecify.annotations.NullMarked;
