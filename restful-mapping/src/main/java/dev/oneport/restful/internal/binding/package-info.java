/** Reads HttpRule options, and fills request messages from path, query and form text. */
@NullMarked
package dev.oneport.restful.internal.binding;

import org.jspecify.annotations.NullMarked;
