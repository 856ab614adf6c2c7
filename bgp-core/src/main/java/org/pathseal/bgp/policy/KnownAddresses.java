package org.pathseal.bgp.policy;

import java.util.List;
import java.util.Set;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/**
 * What is known about the addresses that a neighbour may name as a next hop, beside those of its session.
 *
 * @param ours addresses of this speaker
 * @param others addresses of neighbours in other ASes
 * @param lans where this holds a subnet of a next hop's family, the next hop must lie in one of them
 */
public record KnownAddresses(Set<IpAddress> ours, Set<IpAddress> others, List<Prefix> lans) {
    public static final KnownAddresses NONE = new KnownAddresses(Set.of(), Set.of(), List.of());

    /** True if traffic for this next hop would go to another neighbour, or would leave the LAN (RFC 4271 section 6.3). */
    boolean isElsewhere(IpAddress nextHop) {
        if (others.contains(nextHop.unmapped())) {
            return true;
        }
        return !nextHop.isLinkLocal()
                && !nextHop.isMapped()
                && lans.stream().anyMatch(lan -> lan.family() == nextHop.family())
                && lans.stream().noneMatch(lan -> lan.covers(Prefix.host(nextHop)));
    }
}
