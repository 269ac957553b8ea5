/** Apache brpc's baidu_std: frames, which the client shares, and the server's side of them. */
@NullMarked
package dev.oneport.protocol.internal.baidu;

import org.jspecify.annotations.NullMarked;
