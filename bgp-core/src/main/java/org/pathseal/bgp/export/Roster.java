package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.pathseal.bgp.values.IpAddress;

/** The members of a group, found by what a route can say about them: its source, its next hop and the ASes it names. */
final class Roster {
    private final Map<IpAddress, Member> byAddress = new LinkedHashMap<>();
    private final Int2ObjectOpenHashMap<List<Member>> byAsn = new Int2ObjectOpenHashMap<>();

    void add(Member member) {
        byAddress.put(member.address, member);
        byAsn.computeIfAbsent(member.asn, asn -> new ArrayList<>(1)).add(member);
    }

    void remove(Member member) {
        byAddress.remove(member.address);
        List<Member> sameAs = byAsn.get(member.asn);
        sameAs.remove(member);
        if (sameAs.isEmpty()) {
            byAsn.remove(member.asn);
        }
    }

    Collection<Member> all() {
        return byAddress.values();
    }

    void ifAt(IpAddress address, Consumer<Member> visit) {
        Member member = byAddress.get(address);
        if (member != null) {
            visit.accept(member);
        }
    }

    /** Visits the members in some ASes, given in ascending order, from whichever side is the shorter. */
    void forEachIn(int[] asns, Consumer<Member> visit) {
        if (asns.length > byAddress.size()) {
            all().stream()
                    .filter(member -> Arrays.binarySearch(asns, member.asn) >= 0)
                    .forEach(visit);
            return;
        }
        for (int asn : asns) {
            byAsn.getOrDefault(asn, List.of()).forEach(visit);
        }
    }
}
