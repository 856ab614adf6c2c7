package org.pathseal.daemon.config;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Admission;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.Blackholing;
import org.pathseal.bgp.policy.Hygiene;
import org.pathseal.bgp.policy.IrrFilter;
import org.pathseal.bgp.policy.PathPattern;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.Text;
import org.pathseal.rov.OriginValidator;

/** Reads each neighbour's exchange filters. Lists that neighbours inherit are read once, and shared. */
final class AdmissionReader {
    private final IdentityHashMap<Object, Object> read = new IdentityHashMap<>();
    private final Supplier<List<Prefix>> neighbors;

    private final HostNetwork host;
    private final Consumer<String> warn;

    AdmissionReader(HostNetwork host, Supplier<List<Prefix>> neighbors, Consumer<String> warn) {
        this.host = host;
        this.warn = warn;
        this.neighbors = neighbors;
    }

    /** Null if the neighbour has none. Lists in files are not read here, and until they are, allow nothing. */
    @Nullable
    Admission admission(Node neighbor) {
        Hygiene hygiene = hygiene(neighbor.get("import"));
        IrrFilter irr = irr(neighbor.get("irr"));
        Blackholing blackholing = blackholing(neighbor.get("blackhole"));
        return hygiene.equals(Hygiene.NONE)
                        && irr.prefixes().isEmpty()
                        && irr.origins().isEmpty()
                        && blackholing == null
                ? null
                : new Admission(hygiene, irr, blackholing, OriginValidator.CHECK);
    }

    static IrrSource source(Node irr) {
        return new IrrSource(irr.get("as-set").text(), paths(irr.get("prefix-files")), paths(irr.get("origin-files")));
    }

    private static List<Path> paths(Node list) {
        return list.isOff()
                ? List.of()
                : list.items().stream().map(Node::path).distinct().toList();
    }

    private Hygiene hygiene(Node section) {
        Map<Family, Hygiene.Lengths> lengths = new EnumMap<>(Family.class);
        for (Family family : Family.ALL) {

            Node range = section.get("prefix-length." + Text.label(family));
            int min = range.get("min").isOff() ? 0 : range.get("min").number(0, family.bits());
            int max =
                    range.get("max").isOff() ? family.bits() : range.get("max").number(min, family.bits());
            if (min > 0 || max < family.bits()) {
                lengths.put(family, new Hygiene.Lengths(min, max));
            }
        }
        Node longest = section.get("max-path-length");
        return new Hygiene(
                lengths,
                prefixes(section.get("bogon-prefixes")),
                section.get("peering-lan").isOff() ? PrefixList.EMPTY : peeringLan(section.get("peering-lan")),
                longest.isOff() ? 0 : longest.number(0, 65535),
                asns(section.get("bogon-asns")),
                asns(section.get("transit-free-asns")));
    }

    private IrrFilter irr(Node section) {
        IrrSource files = source(section);
        boolean hasPrefixes =
                isChecked(section.get("prefixes")) || !files.prefixFiles().isEmpty();
        boolean hasOrigins =
                isChecked(section.get("origins")) || !files.originFiles().isEmpty();
        return new IrrFilter(
                hasPrefixes ? List.of(prefixes(section.get("prefixes"))) : List.of(),
                hasOrigins ? List.of(asns(section.get("origins"))) : List.of(),
                section.get("allow-longer").flag(),
                section.get("roas-as-route-objects").flag());
    }

    private static boolean isChecked(Node allowed) {
        if (allowed.isSet() && allowed.isOff() && !allowed.text().strip().equalsIgnoreCase("off")) {
            throw allowed.error("is ambiguous: [] allows nothing, and off allows everything");
        }
        return !allowed.isOff();
    }

    private static @Nullable Blackholing blackholing(Node section) {
        Blackholing blackholing = new Blackholing(
                NeighborPolicyReader.nextHops(section.get("next-hop")),
                section.get("no-export").flag());
        return section.get("accept").flag() ? blackholing : null;
    }

    private PrefixList prefixes(Node list) {
        return list.isOff() || list.items().isEmpty()
                ? PrefixList.EMPTY
                : once(list, PrefixList.class, () -> new PrefixList(list.list(PrefixList.Range::parse)));
    }

    private AsnSet asns(Node list) {
        return list.isOff() || list.items().isEmpty()
                ? AsnSet.EMPTY
                : once(list, AsnSet.class, () -> new AsnSet(list.list(PathPattern::span)));
    }

    private PrefixList peeringLan(Node list) {
        return once(
                        list,
                        Lan.class,
                        () -> new Lan(new PrefixList(list
                                .list(text -> text.strip().equalsIgnoreCase("auto")
                                        ? attachedSubnets(list)
                                        : List.of(Prefix.parse(text)))
                                .stream()
                                .flatMap(List::stream)
                                .map(prefix -> new PrefixList.Range(prefix, prefix.length(), prefix.length()))
                                .toList())))
                .subnets();
    }

    private record Lan(PrefixList subnets) {}

    private List<Prefix> attachedSubnets(Node setting) {
        List<Prefix> addresses = neighbors.get();
        List<Prefix> subnets = host.subnetsHolding(addresses);
        addresses.stream()
                .filter(address -> subnets.stream().noneMatch(subnet -> subnet.covers(address)))
                .findFirst()
                .ifPresent(address -> warn.accept(setting.describe("no subnet of this host holds " + address.address()
                        + ", so `auto` does not protect its LAN; name the prefixes instead")));
        return subnets;
    }

    private <T> T once(Node node, Class<T> type, Supplier<T> reader) {
        Object known = read.get(node.identity());
        T value = type.isInstance(known) ? type.cast(known) : reader.get();
        read.put(node.identity(), value);
        return value;
    }
}
