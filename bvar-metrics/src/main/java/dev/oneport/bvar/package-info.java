/**
 * Counters, windows, latency recorders and flags that describe a process, named as brpc's bvar
 * names them.
 */
@NullMarked
package dev.oneport.bvar;

import org.jspecify.annotations.NullMarked;
