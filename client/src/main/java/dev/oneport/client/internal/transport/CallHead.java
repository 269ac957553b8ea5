package dev.oneport.client.internal.transport;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Metadata;
import org.jspecify.annotations.Nullable;

/** What a call sends beside its messages. {@code metadata} is borrowed. */
public record CallHead(
    MethodDescriptor method,
    @Nullable Metadata metadata,
    @Nullable String requestId,
    long logId,
    @Nullable String credentials,
    Compression compression,
    boolean checksum,
    ByteString attachment) {}
