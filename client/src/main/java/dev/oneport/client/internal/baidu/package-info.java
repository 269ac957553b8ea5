/** The client's side of baidu_std. */
@NullMarked
package dev.oneport.client.internal.baidu;

import org.jspecify.annotations.NullMarked;
