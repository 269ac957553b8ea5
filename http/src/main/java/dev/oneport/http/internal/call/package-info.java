/** Plain HTTP requests as calls: bodies in and out, failures, progressive bodies and streams. */
@NullMarked
package dev.oneport.http.internal.call;

import org.jspecify.annotations.NullMarked;
