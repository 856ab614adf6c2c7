package org.pathseal.bgp.session;

import java.time.Duration;
import org.pathseal.bgp.values.Prefix;

/**
 * One neighbour entry, as far as sessions are concerned.
 *
 * @param addresses one host, or a range from which any host may connect
 * @param asn the AS that it must name, or {@link #ANY_EXTERNAL_AS}
 */
public record SessionSettings(
        String name,
        Prefix addresses,
        int asn,
        Offer offer,
        Transport transport,
        boolean strictRole,
        boolean requireBgpsec,
        Conduct conduct) {
    public static final int ANY_EXTERNAL_AS = 0;

    /**
     * What can change while a session stays up.
     *
     * @param sendHoldTime zero is off
     * @param limitRestartTime how long a neighbour is kept down after passing its prefix limit; zero is until enabled
     * @param maxSessions how many hosts of a range may be connected at once
     */
    public record Conduct(
            boolean enabled,
            boolean passive,
            Duration connectRetry,
            Duration sendHoldTime,
            Duration staleTime,
            Duration limitRestartTime,
            int maxSessions) {}

    public boolean isRange() {
        return addresses.length() < addresses.family().bits();
    }

    /** True if a session that was made under these settings cannot go on under the next. */
    public boolean needsReset(SessionSettings next) {
        return !addresses.equals(next.addresses)
                || asn != next.asn
                || !offer.equals(next.offer)
                || !transport.equals(
                        conduct.passive && next.conduct.passive ? next.transport.dialing(transport) : next.transport)
                || (next.strictRole && !strictRole)
                || (next.requireBgpsec && !requireBgpsec);
    }
}
