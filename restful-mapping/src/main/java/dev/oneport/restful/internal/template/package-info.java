/** HttpRule templates and route-group expressions, and the table that matches paths to both. */
@NullMarked
package dev.oneport.restful.internal.template;

import org.jspecify.annotations.NullMarked;
