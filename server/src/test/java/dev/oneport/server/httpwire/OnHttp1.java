package dev.oneport.server.httpwire;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test on HTTP/1.1, over epoll and NIO. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(names = {"HTTP1_EPOLL", "HTTP1_NIO"})
@interface OnHttp1 {}
