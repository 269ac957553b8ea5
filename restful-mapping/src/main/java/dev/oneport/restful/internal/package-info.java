/** brpc's path routing and URL decoding, for the HTTP layer. Not for users. */
@NullMarked
package dev.oneport.restful.internal;

import org.jspecify.annotations.NullMarked;
