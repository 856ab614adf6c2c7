package org.pathseal.cli.replay;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Offer;
import org.pathseal.bgp.session.Offer.Feature;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.session.SessionListener;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.session.Sessions;
import org.pathseal.bgp.session.Transport;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.RouteRefresh;
import org.pathseal.input.BadInputException;

/** A BGP session that only sends. Its methods block, and fail with the cause if the session is refused or lost. */
final class FeedSession {
    private static final int HOLD_SECONDS = 180;
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final String name;
    private final Sessions sessions = new Sessions(1, new Deaf(), () -> false);
    private final Session session;
    private boolean closed;

    FeedSession(Endpoint speaker, IpAddress source, int asn, boolean addPath) {
        this.name = "the session from " + source + " (" + Asn.format(asn) + ") to " + speaker;
        Set<Feature> features = EnumSet.of(Feature.FOUR_OCTET_AS, Feature.EXTENDED_MESSAGES, Feature.EXTENDED_NEXT_HOP);
        if (addPath) {
            features.add(Feature.ADD_PATH_SEND);
        }
        int routerId = source.family() == Family.IPV4 ? source.v4Bits() : (int) source.low() | 1 << 24;
        Duration never = Duration.ofDays(1);
        SessionSettings settings = new SessionSettings(
                speaker.toString(),
                Prefix.host(speaker.address()),
                SessionSettings.ANY_EXTERNAL_AS,
                new Offer(asn, asn, routerId, HOLD_SECONDS, Relation.SIBLING, Family.ALL, features, Offer.Restart.OFF),
                new Transport(speaker.port(), source, 255, false, ""),
                false,
                false,
                new SessionSettings.Conduct(true, false, never, Duration.ofSeconds(2 * HOLD_SECONDS), never, never, 1));
        sessions.apply(List.of(), List.of(settings), () -> {});
        waitUntil(() -> status().session() != null);
        this.session = requireNonNull(status().session());
    }

    Dialect dialect() {
        return session.negotiated().outbound();
    }

    void send(byte[] messages) {
        Thread sender = Thread.currentThread();
        waitUntil(() -> session.outbox().hasRoom(() -> LockSupport.unpark(sender)));
        if (messages.length > 0) {
            session.outbox().add(Parcel.of(messages));
            session.outbox().flush();
        }
    }

    void drain() {
        waitUntil(() -> session.outbox().waiting() == 0);
    }

    void close() {
        if (!closed) {
            closed = true;
            sessions.close();
        }
    }

    private void waitUntil(BooleanSupplier condition) {
        while (true) {
            if (!status().lastError().isEmpty()) {
                String cause = status().lastError();
                close();
                throw new BadInputException(name + " failed: " + cause);
            }
            if (condition.getAsBoolean()) {
                return;
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    private NeighborStatus status() {
        return sessions.statuses().get(0);
    }

    /** Drops whatever the speaker sends. */
    private static final class Deaf implements SessionListener {
        @Override
        public void up(Session session) {}

        @Override
        public void updates(Session session, byte[] messages) {
            session.consumed();
        }

        @Override
        public void endOfRib(Session session, Family family) {
            session.consumed();
        }

        @Override
        public void refresh(Session session, RouteRefresh message) {
            session.consumed();
        }

        @Override
        public void down(Session session) {}

        @Override
        public void age(IpAddress address, Family family, Aging step) {}
    }
}
