package dev.oneport.protocol;

import com.google.protobuf.Message;

/**
 * Both halves of a stream. A read and a write may run at the same time.
 *
 * @param <I> the incoming messages' type
 * @param <O> the outgoing messages' type
 */
public interface MessageStream<I extends Message, O extends Message>
    extends MessageReader<I>, MessageWriter<O> {}
