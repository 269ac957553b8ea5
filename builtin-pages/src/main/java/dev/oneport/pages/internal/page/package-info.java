/** The pages, each of which reads the server into a view. */
@NullMarked
package dev.oneport.pages.internal.page;

import org.jspecify.annotations.NullMarked;
