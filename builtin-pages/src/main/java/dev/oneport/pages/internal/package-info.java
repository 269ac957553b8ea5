/** Routes requests to the pages, and writes their answers. */
@NullMarked
package dev.oneport.pages.internal;

import org.jspecify.annotations.NullMarked;
