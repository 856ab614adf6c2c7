package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.pathseal.bgp.session.PeerRestart;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;

/** After our own restart: the neighbours whose End-of-RIB we wait for before we send anything (RFC 4724 section 4.1). */
final class Deferral {
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final Map<IpAddress, Set<Family>> awaited = new HashMap<>();
    /** When each session that may never send the marker last sent something, by {@link System#nanoTime}. */
    private final Map<Session, Long> lastHeard = new HashMap<>();

    private final Runnable over;
    private final Executor ribThread;

    Deferral(Set<IpAddress> neighbors, Runnable over, Executor ribThread) {
        neighbors.forEach(address -> awaited.put(address, EnumSet.allOf(Family.class)));
        this.over = over;
        this.ribThread = ribThread;
    }

    /**
     * A neighbour without the capability may never send the marker, and one that says it has restarted too may be waiting
     * for ours. The RFC does not wait for either, but the others would then flush their routes. So they are waited for
     * until they fall silent. FRR says that it has restarted for its first two minutes, and sends its routes a second later.
     */
    void up(Session session) {
        for (Family family : Family.ALL) {
            if (!session.negotiated().families().contains(family)) {
                endOfRib(session, family);
            }
        }
        PeerRestart restart = session.negotiated().restart();
        if (awaited.containsKey(session.peer().address()) && (!restart.supported() || restart.restarted())) {
            lastHeard.put(session, System.nanoTime());
            awaitSilence(session);
        }
    }

    void heard(Session session) {
        if (!lastHeard.isEmpty()) {
            lastHeard.replace(session, System.nanoTime());
        }
    }

    private void awaitSilence(Session session) {
        long left = requireNonNull(lastHeard.get(session)) + QUIET_NANOS - System.nanoTime();
        if (left > 0) {
            CompletableFuture.delayedExecutor(left, TimeUnit.NANOSECONDS, ribThread)
                    .execute(() -> awaitSilence(session));
            return;
        }
        lastHeard.remove(session);
        if (session.ending() == null) {
            Family.ALL.forEach(family -> endOfRib(session, family));
        }
    }

    void endOfRib(Session session, Family family) {
        IpAddress address = session.peer().address();
        Set<Family> families = awaited.get(address);
        if (families != null && families.remove(family) && families.isEmpty()) {
            awaited.remove(address);
            if (awaited.isEmpty()) {
                over.run();
            }
        }
    }
}
