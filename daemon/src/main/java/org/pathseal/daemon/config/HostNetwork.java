package org.pathseal.daemon.config;

import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/** The addresses of this host's interfaces, as they are when a configuration is read. */
record HostNetwork(List<Address> addresses) {
    /** One address, with its subnet and the name of its interface. */
    record Address(String link, IpAddress address, Prefix subnet) {}

    static HostNetwork read() {
        try {
            return new HostNetwork(NetworkInterface.networkInterfaces()
                    .flatMap(link -> link.getInterfaceAddresses().stream().map(found -> {
                        IpAddress address = IpAddress.of(found.getAddress());
                        return new Address(link.getName(), address, Prefix.of(address, found.getNetworkPrefixLength()));
                    }))
                    .filter(own -> !own.address().isLinkLocal())
                    .toList());
        } catch (SocketException noInterfaces) {
            return new HostNetwork(List.of());
        }
    }

    /** The subnets that hold any of these addresses or ranges. */
    List<Prefix> subnetsHolding(List<Prefix> neighbors) {
        return addresses.stream()
                .map(Address::subnet)
                .filter(subnet -> subnet.length() > 0 && neighbors.stream().anyMatch(subnet::covers))
                .distinct()
                .sorted()
                .toList();
    }

    /** The subnets that a neighbour shares with us: those that hold its address, and their interface's in the other family. */
    List<Prefix> linkOf(Prefix neighbor) {
        List<Prefix> holding = subnetsHolding(List.of(neighbor));
        Set<String> links = addresses.stream()
                .filter(own -> holding.contains(own.subnet()))
                .map(Address::link)
                .collect(Collectors.toSet());
        return addresses.stream()
                .filter(own -> links.contains(own.link()))
                .map(Address::subnet)
                .filter(subnet -> subnet.family() != neighbor.family() || holding.contains(subnet))
                .distinct()
                .sorted()
                .toList();
    }
}
