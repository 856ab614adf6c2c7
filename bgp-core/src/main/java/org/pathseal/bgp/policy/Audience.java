package org.pathseal.bgp.policy;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;

/**
 * The member ASes that a route's action communities let it reach: all but the named ones, or if it is not open, only
 * those.
 */
public record Audience(boolean open, int[] named) {
    public static final Audience EVERYONE = new Audience(true, new int[0]);

    /**
     * Reads the communities for a route server in this AS. Barring one AS beats allowing it, which beats barring all.
     * They count whether they are there before or after the export rules, so that a rule which scrubs communities does
     * not undo a member's wish.
     */
    static Audience of(Attributes beforeRules, Attributes afterRules, int serverAsn) {
        boolean open = true;
        IntArrayList barred = new IntArrayList();
        IntArrayList allowed = new IntArrayList();
        for (Community.Kind kind : List.of(Community.Kind.STANDARD, Community.Kind.LARGE)) {
            List<Community> all = kind.in(beforeRules);
            if (!afterRules.equals(beforeRules)) {
                all = Stream.concat(all.stream(), kind.in(afterRules).stream()).toList();
            }
            for (Community community : all) {
                if (isAction(community, serverAsn)) {
                    boolean large = kind == Community.Kind.LARGE;
                    int target = large ? community.third() : community.first() & 0xffff;
                    boolean bars = (large ? community.second() : community.first() >>> 16) == 0;
                    if (bars && target == (large ? 0 : serverAsn)) {
                        open = false;
                    } else {
                        (bars ? barred : allowed).add(target);
                    }
                }
            }
        }
        if (!open) {
            allowed.removeAll(new IntOpenHashSet(barred));
        }
        int[] named = (open ? barred : allowed).toIntArray();
        Arrays.sort(named);
        return open && named.length == 0 ? EVERYONE : new Audience(open, named);
    }

    /** Removes the action communities, which are meant for the route server alone. */
    static Attributes strip(Attributes route, int serverAsn) {
        Predicate<Community> action = community -> isAction(community, serverAsn);
        return Community.Kind.LARGE.removeFrom(Community.Kind.STANDARD.removeFrom(route, action), action);
    }

    /** {@code 0:PEER}, {@code RS:PEER}, {@code RS:0:PEER} and {@code RS:1:PEER}. */
    private static boolean isAction(Community community, int serverAsn) {
        if (community.kind() == Community.Kind.LARGE) {
            return community.first() == serverAsn && (community.second() == 0 || community.second() == 1);
        }
        int high = community.first() >>> 16;
        return high == 0 || high == serverAsn;
    }

    public boolean includes(int asn) {
        return open != Arrays.binarySearch(named, asn) >= 0;
    }
}
