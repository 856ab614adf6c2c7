package org.pathseal.bgp.rib;

import java.util.function.ToLongFunction;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Relation;

/** The decision process, in order. Each step keeps the routes with the lowest rank. */
public enum Step {
    /** RFC 9494 section 4.4. */
    NOT_STALE("it is long-lived stale", route -> Community.LLGR_STALE.isIn(route.attributes()) ? 1 : 0),
    /** RFC 4271 section 9.1.2.1 excludes a route whose next hop cannot be resolved. We only take it last, since we forward nothing. */
    NEXT_HOP(
            "its next hop is an IPv4-mapped address in another AS",
            route -> route.attributes().nextHop().address().isMapped()
                            && route.peer().relation().isExternal()
                    ? 1
                    : 0),
    /** RFC 4271 section 9.1.2. */
    LOCAL_PREF(
            "its local preference is lower",
            route -> -Integer.toUnsignedLong(route.attributes().localPref())),
    OWN_ROUTE("the other is our own", route -> route.peer().relation() == Relation.LOCAL ? 0 : 1),
    /** RFC 4271 section 9.1.2.2 a. */
    PATH_LENGTH("its AS path is longer", route -> route.attributes().path().length()),
    /** The same, b. */
    ORIGIN("its ORIGIN is worse", route -> route.attributes().origin().ordinal()),
    /** The same, c: compared only between routes from one neighbouring AS. */
    MED(
            "its MED is higher than that of another from the same AS",
            route -> Integer.toUnsignedLong(route.attributes().intValue(Attribute.MULTI_EXIT_DISC, 0))),
    /** The same, d, with RFC 5065 section 5.3. Step e is skipped, as it allows: we have no interior costs. */
    EXTERNAL(
            "it came from inside the AS or confederation",
            route -> route.peer().relation().isExternal() ? 0 : 1),
    /** The same, f, with RFC 4456 section 9. */
    ROUTER_ID(
            "its router ID is higher",
            route -> Integer.toUnsignedLong(route.attributes()
                    .intValue(Attribute.ORIGINATOR_ID, route.peer().routerId()))),
    /** RFC 4456 section 9. */
    CLUSTER_LIST("its cluster list is longer", route -> route.attributes().value(Attribute.CLUSTER_LIST).length),
    /** RFC 4271 section 9.1.2.2 g, which compares addresses and not ranks. */
    PEER_ADDRESS("its neighbor's address is higher", route -> 0),
    /** Leaves one of the paths that a neighbour sent with ADD-PATH. */
    PATH_ID("its path identifier is higher", route -> Integer.toUnsignedLong(route.pathId()));

    private final String loss;

    @SuppressWarnings("ImmutableEnumChecker") // the functions are pure
    private final ToLongFunction<Route> rank;

    Step(String loss, ToLongFunction<Route> rank) {
        this.loss = loss;
        this.rank = rank;
    }

    /** Why a route that goes at this step loses. */
    public String loss() {
        return loss;
    }

    int compare(Route a, Route b) {
        return this == PEER_ADDRESS
                ? a.peer().address().compareTo(b.peer().address())
                : Long.compare(rank.applyAsLong(a), rank.applyAsLong(b));
    }
}
