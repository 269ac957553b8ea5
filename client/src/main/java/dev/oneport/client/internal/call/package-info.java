/** The life of an outgoing call: deadline, attempts, threads and statistics. */
@NullMarked
package dev.oneport.client.internal.call;

import org.jspecify.annotations.NullMarked;
