package org.pathseal.bgp.wire;

import java.util.Set;
import org.pathseal.bgp.values.Family;

/**
 * How UPDATEs are encoded in one direction of a session.
 *
 * @param extendedNextHop IPv4 routes may have an IPv6 next hop (RFC 8950)
 */
public record Dialect(
        Set<Family> families,
        boolean fourOctetAs,
        Set<Family> addPath,
        Set<Family> bgpsec,
        boolean extendedNextHop,
        int maxLength) {
    /** Both families with 4-octet AS numbers, and nothing else. */
    public static final Dialect PLAIN = new Dialect(Family.ALL, true, Set.of(), Set.of(), false, Messages.MAX_LENGTH);

    /** What matters for one family, so that sessions which differ only in the other are equal. */
    public Dialect only(Family family) {
        Set<Family> one = Set.of(family);
        return new Dialect(
                one,
                fourOctetAs,
                addPath.contains(family) ? one : Set.of(),
                bgpsec.contains(family) ? one : Set.of(),
                extendedNextHop && family == Family.IPV4,
                maxLength);
    }
}
