package org.pathseal.bgp.policy;

import java.util.List;
import java.util.Map;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;

/**
 * How a neighbour's blackhole requests are honoured (RFC 7999).
 *
 * @param nextHops the address that discards traffic, in each family that has one
 * @param noExport the route is marked so that it stays inside the ASes that get it (section 3.2)
 */
public record Blackholing(Map<Family, IpAddress> nextHops, boolean noExport) {
    /** Origin validation that ignores the maximum length, so that a host route needs no loose ROA (RFC 9319 section 6). */
    public static final Check COVERING_ROA =
            new Check(4, "blackhole", List.of("valid", "not-found", "invalid"), Reason.BLACKHOLE_UNAUTHORIZED, null);

    void applyTo(Draft route) {
        IpAddress nextHop = nextHops.get(route.prefix.family());
        if (nextHop != null) {
            route.attributes = route.attributes.withNextHop(NextHop.of(nextHop));
        }
        if (noExport) {
            route.attributes = Community.NO_EXPORT.addTo(route.attributes);
        }
    }
}
