package org.pathseal.rov;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Prefix;

/** Finds the VRPs that authorise more than their AS announces (RFC 9319), among a set of routes. */
public final class Audit {
    /**
     * A VRP that a forged origin could use.
     *
     * @param example a prefix that is valid, that its AS does not announce, and that would win by its length
     * @param subPrefix the example lies inside a route of that AS, and so would take live traffic
     * @param minimal what a minimal ROA would list in its place
     */
    public record Finding(Vrp vrp, Prefix example, boolean subPrefix, List<Prefix> minimal) {}

    private final Map<Integer, NavigableSet<Prefix>> announced = new HashMap<>();

    /** Origin 0 stands for NONE. */
    public void add(Prefix prefix, int origin) {
        if (origin != 0) {
            announced.computeIfAbsent(origin, first -> new TreeSet<>()).add(prefix);
        }
    }

    /** A VRP with no route of its AS in or over it is passed by, since the routes may be only a part of the Internet. */
    public Stream<Finding> findings(VrpTable vrps) {
        return vrps.stream()
                .flatMap(vrp ->
                        Stream.ofNullable(announced.get(vrp.asn())).flatMap(routes -> judge(vrp, routes).stream()));
    }

    private static Optional<Finding> judge(Vrp vrp, NavigableSet<Prefix> routes) {
        Prefix whole = vrp.prefix();
        List<Prefix> used = new ArrayList<>();
        for (Prefix route = routes.ceiling(whole); route != null && whole.covers(route); route = routes.higher(route)) {
            if (route.length() <= vrp.maxLength()) {
                used.add(route);
            }
        }
        boolean covered =
                IntStream.range(0, whole.length()).mapToObj(whole::shortenedTo).anyMatch(routes::contains);
        for (Prefix live : covered ? List.of(whole) : used) {
            Prefix gap = firstGap(live, vrp.maxLength(), routes);
            if (gap != null) {
                return Optional.of(new Finding(vrp, gap, true, used));
            }
        }
        return Optional.ofNullable(used.isEmpty() ? null : firstGap(whole, vrp.maxLength(), routes))
                .map(gap -> new Finding(vrp, gap, false, used));
    }

    /** The first prefix of that length, within the range, that is not announced. */
    private static @Nullable Prefix firstGap(Prefix range, int length, Set<Prefix> routes) {
        if (range.length() == length) {
            return routes.contains(range) ? null : range;
        }
        int bit = range.length();
        Prefix gap = firstGap(new Prefix(range.family(), range.high(), range.low(), bit + 1), length, routes);
        long set = Long.MIN_VALUE >>> (bit % Long.SIZE);
        return gap != null
                ? gap
                : firstGap(
                        new Prefix(
                                range.family(),
                                range.high() | (bit < Long.SIZE ? set : 0),
                                range.low() | (bit < Long.SIZE ? 0 : set),
                                bit + 1),
                        length,
                        routes);
    }
}
