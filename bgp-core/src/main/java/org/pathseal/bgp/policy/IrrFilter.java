package org.pathseal.bgp.policy;

import java.util.List;
import org.pathseal.bgp.values.Prefix;

/**
 * What the routing registries say that a neighbour may announce. A route must be in one of the lists of each kind; a
 * kind without lists is not checked.
 *
 * @param allowLonger prefixes inside a listed one pass too
 * @param roasCount a valid ROA stands in for a route object
 */
public record IrrFilter(List<PrefixList> prefixes, List<AsnSet> origins, boolean allowLonger, boolean roasCount) {
    public static final IrrFilter NONE = new IrrFilter(List.of(), List.of(), false, false);

    /** How a prefix stands to the lists. */
    enum Listing {
        LISTED,
        INSIDE,
        ABSENT,
        NOT_CHECKED
    }

    Listing listing(Prefix prefix) {
        Listing best = prefixes.isEmpty() ? Listing.NOT_CHECKED : Listing.ABSENT;
        for (int i = 0; i < prefixes.size(); i++) {
            if (prefixes.get(i).contains(prefix)) {
                return Listing.LISTED;
            }
            best = prefixes.get(i).covers(prefix) ? Listing.INSIDE : best;
        }
        return best == Listing.INSIDE && allowLonger ? Listing.LISTED : best;
    }

    boolean allowsOrigin(int origin) {
        for (int i = 0; i < origins.size(); i++) {
            if (origins.get(i).contains(origin)) {
                return true;
            }
        }
        return origins.isEmpty();
    }

    /** Anybody can put a ROA's AS at the end of a path, so without a list of origins only the neighbour's own counts. */
    boolean vouchesFor(int origin, int neighborAsn) {
        return origins.isEmpty() ? origin == neighborAsn : allowsOrigin(origin);
    }
}
