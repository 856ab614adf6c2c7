package org.pathseal.drafts.sobgp;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.ExtensionAccess;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.drafts.sobgp.CertificateStore.Entry;

/** The SECURITY messages that one session is sent. It holds a place in the store, not a queue. Only the worker uses it. */
final class Link {
    /** A neighbour that agreed on soBGP and sends no option gets its routes after this long. */
    private static final Duration OPTION_WAIT = Duration.ofSeconds(5);

    private static final int MAX_WAITING_OCTETS = 256 << 10;
    private static final int MAX_OPEN_REQUESTS = 64;
    private static final int LOOKS_IN_A_TURN = 2000;

    final Session session;

    private final int messageType;
    private final int ourOptions;
    private final long openedNanos = System.nanoTime();
    private final ExtensionAccess access;
    private final Queue<Request> requests = new ArrayDeque<>();
    private OptionalInt theirOptions = OptionalInt.empty();
    private CompletableFuture<Boolean> tableSent = CompletableFuture.completedFuture(false);
    private boolean released;
    private long flooded;
    private long answered;

    Link(Session session, int messageType, SobgpSettings settings, ExtensionAccess access) {
        this.session = session;
        this.messageType = messageType;
        this.access = access;
        boolean internal = session.peer().relation() == Relation.INTERNAL;
        this.ourOptions = (settings.securityFirst() ? SecurityMessage.SECURITY_FIRST : 0)
                | (internal ? SecurityMessage.SENDS_VALIDATED : 0)
                | (internal && settings.trusted().contains(session.peer().entry())
                        ? SecurityMessage.TAKES_VALIDATED
                        : 0);
        send(SecurityMessage.option(ourOptions));
    }

    void send(byte[] body) {
        session.outbox().send(Messages.frame(messageType, body));
    }

    void options(OptionalInt received) {
        theirOptions = theirOptions.isPresent() ? theirOptions : received;
        Cursor.require(theirOptions.isPresent(), "the option TLV must come first");
    }

    /** Section 4.2.1. */
    boolean isTrusted(SobgpSettings settings) {
        return (ourOptions & SecurityMessage.TAKES_VALIDATED) != 0
                && (theirOptions.orElse(0) & SecurityMessage.SENDS_VALIDATED) != 0
                && settings.trusted().contains(session.peer().entry());
    }

    /** Returns false if it is dropped. */
    boolean request(Request request) {
        return request.isConsistent() && requests.size() < MAX_OPEN_REQUESTS && requests.add(request);
    }

    /** Sends what there is room for. Security data goes first if either side asks for that. */
    void pump(CertificateStore store, SobgpSettings settings) {
        if (theirOptions.isEmpty()) {
            releaseIf(System.nanoTime() - openedNanos > OPTION_WAIT.toNanos());
            return;
        }
        boolean securityFirst = ((ourOptions | theirOptions.getAsInt()) & SecurityMessage.SECURITY_FIRST) != 0;
        releaseIf(!securityFirst);
        if (securityFirst || tableSent.getNow(false)) {
            flooded = sendAfter(flooded, store, entry -> floods(entry, settings), settings);
            releaseIf(store.after(flooded).isEmpty());
        } else if (tableSent.isDone()) {
            tableSent = access.hasBeenSentTable(session);
        }
        Request request = requests.peek();
        if (request != null) {
            answered = sendAfter(answered, store, entry -> request.matches(entry.certificate), settings);
            if (store.after(answered).isEmpty()) {
                requests.remove();
                answered = 0;
            }
        }
    }

    private void releaseIf(boolean due) {
        if (due && !released) {
            released = true;
            access.releaseRoutes(session);
        }
    }

    private long sendAfter(long start, CertificateStore store, Predicate<Entry> wanted, SobgpSettings settings) {
        long position = start;
        for (int looks = 0; looks < LOOKS_IN_A_TURN && session.outbox().waiting() < MAX_WAITING_OCTETS; looks++) {
            Entry entry = store.after(position).orElse(null);
            if (entry == null) {
                break;
            }
            position = entry.position;
            if (wanted.test(entry)) {
                boolean listed = isReflected(entry)
                        && !entry.isFrom(session.peer())
                        && entry.clusters.size() < SecurityMessage.MAX_CLUSTERS;
                send(SecurityMessage.certificate(
                        entry.certificate,
                        listed
                                ? Stream.concat(Stream.of(settings.routerId()), entry.clusters.stream())
                                        .toList()
                                : List.of(),
                        settings.firstCertificateType()));
            }
        }
        return position;
    }

    private boolean isReflected(Entry entry) {
        return session.peer().relation() == Relation.INTERNAL && entry.isInternal();
    }

    /** Sections 5.1 and 5.2. Between internal neighbours, certificates go where a reflector would send routes. */
    private boolean floods(Entry entry, SobgpSettings settings) {
        return !entry.isFrom(session.peer())
                && (!isReflected(entry)
                        || (entry.clusters.size() < SecurityMessage.MAX_CLUSTERS
                                && Stream.of(session.peer(), entry.source.orElseThrow())
                                        .map(Peer::entry)
                                        .anyMatch(settings.reflectorClients()::contains)));
    }
}
