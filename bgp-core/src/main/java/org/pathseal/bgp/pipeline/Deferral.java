package org.pathseal.bgp.pipeline;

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
    private static final int GRACE_SECONDS = 5;

    private final Map<IpAddress, Set<Family>> awaited = new HashMap<>();
    private final Runnable over;
    private final Executor afterGrace;

    Deferral(Set<IpAddress> neighbors, Runnable over, Executor ribThread) {
        neighbors.forEach(address -> awaited.put(address, EnumSet.allOf(Family.class)));
        this.over = over;
        this.afterGrace = CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS, ribThread);
    }

    /**
     * One without the capability may never send the marker. One that says it has restarted too may be waiting for us,
     * so it gets only a moment: FRR says so for its first two minutes, restart or not, and sends its routes a second later.
     */
    void up(Session session) {
        PeerRestart restart = session.negotiated().restart();
        for (Family family : Family.ALL) {
            if (!restart.supported() || !session.negotiated().families().contains(family)) {
                endOfRib(session, family);
            } else if (restart.restarted() && awaited.containsKey(session.peer().address())) {
                afterGrace.execute(() -> endOfRib(session, family));
            }
        }
    }

    void endOfRib(Session session, Family family) {
        Set<Family> families = awaited.get(session.peer().address());
        if (families != null
                && families.remove(family)
                && awaited.values().stream().allMatch(Set::isEmpty)) {
            over.run();
        }
    }
}
