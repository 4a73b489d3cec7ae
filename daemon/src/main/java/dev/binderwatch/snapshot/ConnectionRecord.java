package dev.binderwatch.snapshot;

import org.jspecify.annotations.Nullable;

/**
 * One binding of a client to a service.
 *
 * @param client the client's process
 * @param connectionObject identifies the client's ServiceConnection
 */
public record ConnectionRecord(
        String hash, String component, @Nullable String client, String connectionObject, boolean dead) {}
