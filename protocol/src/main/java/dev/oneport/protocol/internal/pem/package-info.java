/** Certificates and keys from PEM files, for both ends of TLS. */
@NullMarked
package dev.oneport.protocol.internal.pem;

import org.jspecify.annotations.NullMarked;
