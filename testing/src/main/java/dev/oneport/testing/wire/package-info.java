/** One way to call a method over each protocol, with clients that are not the product's. */
@NullMarked
package dev.oneport.testing.wire;

import org.jspecify.annotations.NullMarked;
