package org.pathseal.bgp.pipeline;

import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;

/** Told what sessions do, in the pipeline's order and on the RIB thread. It must neither block nor take long. */
public interface SessionWatcher {
    default void up(Session session) {}

    /** Whole UPDATE messages as they came, in an array that nobody changes. */
    default void received(Session session, byte[] messages) {}

    default void endOfRib(Session session, Family family) {}

    default void down(Session session) {}
}
