package org.pathseal.bgp.session;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.IpAddress;

/**
 * How the TCP connection is made. A session is reset when this changes.
 *
 * @param hops how far away the neighbour may be; 1 is directly connected
 * @param ttlSecurity RFC 5082
 * @param password the TCP-MD5 key (RFC 2385), or empty
 */
public record Transport(int port, @Nullable IpAddress localAddress, int hops, boolean ttlSecurity, String password) {
    public static final int MAX_PASSWORD_OCTETS = 80;

    /** Why this process cannot use TCP-MD5 or TTL security, or null if it can. */
    public static @Nullable String whyUnprotected() {
        return Sockets.whyNotNative();
    }

    /** This with the other's port and source, which mean nothing to a connection that the neighbour opens. */
    Transport dialing(Transport other) {
        return new Transport(other.port, other.localAddress, hops, ttlSecurity, password);
    }

    /** Leaves the password out. */
    @Override
    public String toString() {
        return "port " + port;
    }
}
