/** Traces across servers and channels, with OpenTelemetry. */
@NullMarked
package dev.oneport.opentelemetry;

import org.jspecify.annotations.NullMarked;
