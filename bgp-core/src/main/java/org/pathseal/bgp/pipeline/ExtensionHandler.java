package org.pathseal.bgp.pipeline;

import java.util.List;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.wire.Nlri;

/** Runs one {@link Extension}. The calls below come only for sessions that agreed on it, in order and on the RIB thread. */
public interface ExtensionHandler extends SessionWatcher {
    /** The extension's name. */
    String extension();

    /** One of its own messages. The session sends only a few more until {@link Session#consumed} is called, from any thread. */
    default void message(Session session, byte[] message) {
        session.consumed();
    }

    /** Sees an announcement before any check, and returns true if it is not a route and must not reach the table. */
    default boolean takes(Session session, Attributes attributes, List<Nlri> nlri, Rib table) {
        return false;
    }

    default void withdrawn(Session session, List<Nlri> nlri) {}

    /** True if a new session is sent no routes until {@link ExtensionAccess#releaseRoutes}. */
    default boolean holdsRoutes() {
        return false;
    }
}
