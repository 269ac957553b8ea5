package dev.oneport.server.httpwire;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test on HTTP/1.1 and h2c, over epoll and NIO. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(Wire.class)
@interface OnEveryWire {}
