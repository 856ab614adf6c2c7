package org.pathseal.bgp.rib;

import org.pathseal.bgp.values.Peer;

/** Where a path came from: its source, and the session's facts at the time. Paths share one, so it is compared by identity. */
public final class Sender {
    private final Source source;
    private final Peer peer;

    public Sender(Source source, Peer peer) {
        this.source = source;
        this.peer = peer;
    }

    public Source source() {
        return source;
    }

    public Peer peer() {
        return peer;
    }
}
