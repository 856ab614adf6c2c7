package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.ProtocolException;

/** What travels the ring. Every stage sees every event, in the same order. */
sealed interface Event {
    /** A run of UPDATEs. Each stage adds to it and hands it on; no two touch it at once. */
    final class Updates implements Event {
        final Session session;
        final byte[] messages;
        final long arrivedNanos = System.nanoTime();
        final List<Item> items = new ArrayList<>();
        int count;
        /** The fault that ended the decoding, and ends the session once the items before it are applied. */
        @Nullable
        ProtocolException fatal;

        Updates(Session session, byte[] messages) {
            this.session = session;
            this.messages = messages;
        }
    }

    /** A part of an UPDATE. */
    sealed interface Item {}

    record Withdrawn(List<Nlri> nlri) implements Item {}

    /** The stages fill in each prefix's verdicts. */
    record Announced(Attributes attributes, List<Nlri> nlri, int[] verdicts) implements Item {}

    /** A fault that the session survives, with the routes that it cost. */
    record Malformed(List<Nlri> refused, String cause, byte[] message) implements Item {}

    record NewData(List<Validator.Change> changes, CompletableFuture<Long> revisited) implements Event {}

    record NewRouting(Routing routing, CompletableFuture<Impact> impact) implements Event {}

    /** Anything that only the last stage acts on. */
    record Task(Consumer<Engine> action) implements Event {}
}
