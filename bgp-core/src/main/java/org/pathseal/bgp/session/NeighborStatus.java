package org.pathseal.bgp.session;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;

/**
 * A neighbour's session at one moment.
 *
 * @param sinceNanos when it last came up or went down, by {@link System#nanoTime}
 * @param session present while it is established
 * @param note why it is kept down or what it is waiting for, or empty
 * @param lastError why its last connection ended, or empty
 */
public record NeighborStatus(
        SessionSettings settings,
        IpAddress address,
        State state,
        long sinceNanos,
        @Nullable Session session,
        int establishments,
        String note,
        String lastError) {
    public String name() {
        return Peer.name(settings.name(), settings.isRange(), address);
    }

    public int asn() {
        return session == null ? settings.asn() : session.peer().asn();
    }
}
