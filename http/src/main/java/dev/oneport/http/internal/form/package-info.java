/** Multipart bodies, and header values with parameters. */
@NullMarked
package dev.oneport.http.internal.form;

import org.jspecify.annotations.NullMarked;
