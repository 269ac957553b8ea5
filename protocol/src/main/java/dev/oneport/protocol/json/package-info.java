/** Reads and writes protobuf messages as JSON, in brpc's style or the standard one. */
@NullMarked
package dev.oneport.protocol.json;

import org.jspecify.annotations.NullMarked;
