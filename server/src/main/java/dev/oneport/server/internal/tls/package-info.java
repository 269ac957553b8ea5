/** TLS on the shared port: PEM files, their reload, and the handshake. */
@NullMarked
package dev.oneport.server.internal.tls;

import org.jspecify.annotations.NullMarked;
