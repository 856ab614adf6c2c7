package org.pathseal.bgp.policy;

import java.util.List;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;

/**
 * What keeps a neighbour from being sent a route that is wrong for it, whatever its rules say.
 *
 * @param runnerUp where it may not have the best route it gets the best of the rest, as a route server's client does
 *     (RFC 7947 section 2.3); otherwise it gets none (RFC 4271 section 9.1.3)
 * @param link the subnets that we share with it; empty if it is further away
 * @param interiorAttributes the type codes of attributes that a route from inside the AS loses on its way to it
 * @param unusableNextHops it is also sent routes whose next hop is link-local or, from another AS, IPv4-mapped
 * @param removePeerAs it is also sent routes from whose path its own private AS was removed
 */
public record Safeguards(
        boolean runnerUp,
        List<Prefix> link,
        List<Integer> interiorAttributes,
        boolean unusableNextHops,
        boolean removePeerAs) {
    /** For a neighbour of which only the relation is known. */
    public static Safeguards usual(Relation relation) {
        return new Safeguards(relation == Relation.RS_CLIENT, List.of(), List.of(), false, false);
    }

    /**
     * True if the neighbour shares a subnet with a next hop, so that the link-local address beside it means something (RFC
     * 2545 section 3). A sender that speaks to us over IPv4 shows by its own address that it is on that link.
     */
    boolean sharesLinkWith(IpAddress nextHop, Peer sender) {
        for (Prefix subnet : link) {
            if (subnet.covers(Prefix.host(subnet.family() == Family.IPV6 ? nextHop : sender.address()))) {
                return true;
            }
        }
        return false;
    }
}
