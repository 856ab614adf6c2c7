package org.pathseal.daemon.config;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.KnownAddresses;
import org.pathseal.bgp.session.Offer;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/** Whose address is whose, from the configuration and this host's interfaces. Next hops are judged by it. */
final class Neighborhood {
    private final HostNetwork host;
    private final Map<Integer, Set<IpAddress>> addressesByAsn = new HashMap<>();
    private final Map<Set<Family>, Set<IpAddress>> addressesByFamilies = new HashMap<>();
    private final Set<IpAddress> configuredAsOurs;
    private final Set<IpAddress> onThisHost;
    private final List<Prefix> lans;

    Neighborhood(HostNetwork host, List<Endpoint> listen, List<SessionSettings> sessions) {
        this.host = host;
        sessions.stream()
                .filter(entry -> !entry.isRange())
                .forEach(entry -> addressesByAsn
                        .computeIfAbsent(entry.asn(), asn -> new HashSet<>())
                        .add(entry.addresses().address()));
        this.configuredAsOurs = Stream.concat(
                        listen.stream().map(Endpoint::address),
                        sessions.stream()
                                .flatMap(entry ->
                                        Stream.ofNullable(entry.transport().localAddress())))
                .filter(IpAddress::isHost)
                .collect(Collectors.toUnmodifiableSet());
        this.onThisHost = Stream.concat(
                        configuredAsOurs.stream(), host.addresses().stream().map(HostNetwork.Address::address))
                .collect(Collectors.toUnmodifiableSet());
        this.lans = host.subnetsHolding(
                sessions.stream().map(SessionSettings::addresses).toList());
    }

    /** The next hops that a neighbour may name. The hosts of a range have no configured addresses, so each may name only its own. */
    Set<IpAddress> addressesOfItsAs(SessionSettings entry) {
        return entry.isRange()
                ? Set.of(entry.addresses().address())
                : addressesByAsn.getOrDefault(entry.asn(), Set.of());
    }

    List<Prefix> linkOf(SessionSettings entry) {
        return entry.transport().hops() > 1 ? List.of() : host.linkOf(entry.addresses());
    }

    /**
     * What is known beside {@link #addressesOfItsAs}.
     *
     * @param givenAsOurs the next hops that this neighbour is sent as ours
     * @param checked its next hops must be its own
     * @param mayNameUs it may name any of our addresses but that of its session
     */
    KnownAddresses knownTo(
            SessionSettings entry, Collection<IpAddress> givenAsOurs, boolean checked, boolean mayNameUs) {
        // In a lab on one host, the interfaces carry the neighbours' addresses as well as ours.
        IpAddress address = entry.addresses().address();
        boolean sharesHost = address.isLoopback() || onThisHost.contains(address);
        Set<IpAddress> ours = sharesHost ? configuredAsOurs : onThisHost;
        if (!ours.containsAll(givenAsOurs)) {
            ours = Stream.concat(ours.stream(), givenAsOurs.stream()).collect(Collectors.toUnmodifiableSet());
        }
        // Where its AS has an address of a family, that settles the matter. Leaving the others' addresses out there
        // spares all routes a new judgement whenever a member is added.
        Set<Family> unsettled = Family.ALL.stream()
                .filter(family -> checked && mayName(entry, family))
                .filter(family -> addressesOfItsAs(entry).stream().noneMatch(own -> own.family() == family))
                .collect(Collectors.toSet());
        return new KnownAddresses(
                mayNameUs ? Set.of() : ours,
                addressesByFamilies.computeIfAbsent(unsettled, this::neighborsIn),
                sharesHost || unsettled.isEmpty()
                        ? List.of()
                        : linkOf(entry).stream()
                                .filter(subnet -> unsettled.contains(subnet.family()) && lans.contains(subnet))
                                .toList());
    }

    private static boolean mayName(SessionSettings entry, Family nextHops) {
        return entry.offer().families().contains(nextHops)
                || (nextHops == Family.IPV6 && entry.offer().has(Offer.Feature.EXTENDED_NEXT_HOP));
    }

    private Set<IpAddress> neighborsIn(Set<Family> families) {
        return addressesByAsn.values().stream()
                .flatMap(Set::stream)
                .filter(address -> families.contains(address.family()))
                .collect(Collectors.toUnmodifiableSet());
    }
}
