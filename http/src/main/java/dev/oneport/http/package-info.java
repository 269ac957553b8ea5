/** What a server does with plain HTTP: options, hooks and server-sent events. */
@NullMarked
package dev.oneport.http;

import org.jspecify.annotations.NullMarked;
