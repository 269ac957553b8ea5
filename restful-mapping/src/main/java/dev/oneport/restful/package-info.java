/** REST rules given in code, for methods whose proto file has no HTTP option. */
@NullMarked
package dev.oneport.restful;

import org.jspecify.annotations.NullMarked;
