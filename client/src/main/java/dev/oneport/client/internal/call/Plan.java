package dev.oneport.client.internal.call;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.CallHead;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.internal.service.MethodStats;
import org.jspecify.annotations.Nullable;

/**
 * How one call is to be made.
 *
 * @param timeoutNanos the time from {@link CallState#startNanos} to the deadline, or 0 for none
 * @param backupNanos when to send a second attempt beside the first, or 0 for never
 * @param parent the incoming call whose cancellation is this one's
 */
public record Plan(
    CallHead head,
    Message responsePrototype,
    MethodStats stats,
    long timeoutNanos,
    int maxRetries,
    boolean idempotent,
    long backupNanos,
    long hashKey,
    @Nullable Controller parent) {}
