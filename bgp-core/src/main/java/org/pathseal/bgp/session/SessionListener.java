package org.pathseal.bgp.session;

import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.wire.RouteRefresh;

/** Where sessions report. Each neighbour's calls come in order, on its event loop, and must not block. */
public interface SessionListener {
    /** What happens to the routes that are held from an address. */
    enum Aging {
        /** Those held now become stale. A new announcement makes a route fresh again. */
        MARK,
        /** Stale routes become long-lived stale (RFC 9494). */
        LONG_LIVED,
        /** Stale routes go. */
        DROP
    }

    void up(Session session);

    /** Whole UPDATE messages. For this call and the next three, the receiver calls {@link Session#consumed} when done. */
    void updates(Session session, byte[] messages);

    void endOfRib(Session session, Family family);

    void refresh(Session session, RouteRefresh message);

    /** A whole message of an agreed {@link Extension}. */
    default void extensionMessage(Session session, byte[] message) {
        session.consumed();
    }

    /** The session is gone. Its routes stay until {@link #age} drops them. */
    void down(Session session);

    void age(IpAddress address, Family family, Aging step);
}
