package org.pathseal.bgp.session;

import org.pathseal.bgp.values.Endpoint;

/** One TCP connection, as the state machine sees it. Called only on the neighbour's event loop. */
interface Link {
    Endpoint local();

    Endpoint remote();

    /** Starts passing what happens on the socket to the connection. */
    void attach(Connection connection);

    /** Sends a message ahead of whatever waits in the outbox. */
    void send(byte[] message);

    /** True while the socket has not taken the last message given to {@link #send}. */
    boolean isBlocked();

    Outbox outbox();

    void setReading(boolean reading);

    /** Sends a last message, which may be empty, and closes. */
    void close(byte[] lastMessage);
}
