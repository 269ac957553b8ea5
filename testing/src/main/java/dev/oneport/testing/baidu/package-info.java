/** A plain baidu_std client for tests, which shares no code with the product. */
@NullMarked
package dev.oneport.testing.baidu;

import org.jspecify.annotations.NullMarked;
