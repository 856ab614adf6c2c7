package org.pathseal.bgp.session;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Notification;

/** An established session, as the rest of the speaker sees it. Any thread may call it. */
public interface Session {
    Peer peer();

    /** The address or range of the neighbour entry that admitted it. */
    Prefix entry();

    Negotiated negotiated();

    Handshake handshake();

    /** Null while it is up. */
    @Nullable
    Ending ending();

    Outbox outbox();

    /** Gives back the share of the pipeline that one call of the {@link SessionListener} took. */
    void consumed();

    /** Ends the session, if it is still up. */
    void close(Notification notification, String cause);
}
