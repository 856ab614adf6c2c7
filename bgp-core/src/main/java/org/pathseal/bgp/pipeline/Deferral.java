package org.pathseal.bgp.pipeline;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.pathseal.bgp.session.PeerRestart;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;

/** After our own restart: the neighbours whose End-of-RIB we wait for before we send anything (RFC 4724 section 4.1). */
final class Deferral {
    private final Map<IpAddress, Set<Family>> awaited = new HashMap<>();
    private final Runnable over;

    Deferral(Set<IpAddress> neighbors, Runnable over) {
        neighbors.forEach(address -> awaited.put(address, EnumSet.allOf(Family.class)));
        this.over = over;
    }

    /** One that has restarted too is waiting for us, and one without the capability may never send the marker. */
    void up(Session session) {
        PeerRestart restart = session.negotiated().restart();
        for (Family family : Family.ALL) {
            if (!restart.supported()
                    || restart.restarted()
                    || !session.negotiated().families().contains(family)) {
                endOfRib(session, family);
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
