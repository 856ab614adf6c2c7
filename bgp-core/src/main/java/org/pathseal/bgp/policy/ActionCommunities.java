package org.pathseal.bgp.policy;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Community;

/**
 * The communities by which a member tells the route server what to do with a route.
 *
 * @param shortAsn what stands for the route server in standard communities, or 0 if nothing does
 * @param aliases the 4-octet ASes of members, by the 2-octet numbers that stand for them in standard communities
 */
public record ActionCommunities(int serverAsn, int shortAsn, Map<Integer, Integer> aliases) {
    // The middle numbers of the large forms. The standard forms are translated to these.
    static final int BAR = 0;
    static final int ALLOW = 1;
    static final int PREPEND_ONCE = 101;
    static final int PREPEND_THRICE = 103;
    static final int ADD_NO_EXPORT = 65281;
    static final int ADD_NO_ADVERTISE = 65282;

    /** The target that means every member. */
    static final int ALL = 0;

    private static final int NO_ACTION = -1;
    private static final int STANDARD_PREPEND_TO_ALL = 65501;
    private static final int STANDARD_PREPEND_TO_ONE = 65511;

    /**
     * The communities count whether they are there before or after the export rules, so that a rule which scrubs
     * communities does not undo a member's wish.
     */
    Audience read(Attributes beforeRules, Attributes afterRules) {
        Audience.Builder wishes = collect(beforeRules, null);
        if (!afterRules.equals(beforeRules)) {
            wishes = collect(afterRules, wishes);
        }
        return wishes == null ? Audience.EVERYONE : wishes.build();
    }

    /** Reads the wire form, because nearly every route has communities and few have these. */
    private Audience.@Nullable Builder collect(Attributes route, Audience.@Nullable Builder earlier) {
        Audience.Builder wishes = earlier;
        byte[] wire = route.wire();
        for (int header = 0; header < wire.length; header = Attribute.end(wire, header)) {
            boolean large = wire[header + 1] == Attribute.LARGE_COMMUNITIES.code();
            int end = large || wire[header + 1] == Attribute.COMMUNITIES.code() ? Attribute.end(wire, header) : 0;
            for (int at = Attribute.valueStart(wire, header); at < end; at += large ? 12 : 4) {
                int first = Bytes.i32(wire, at);
                int action = large ? largeAction(first, Bytes.i32(wire, at + 4)) : standardAction(first);
                if (action != NO_ACTION) {
                    wishes = wishes == null ? new Audience.Builder() : wishes;
                    wishes.add(action, large ? Bytes.i32(wire, at + 8) : standardTarget(first));
                }
            }
        }
        return wishes;
    }

    /** They are meant for the route server alone. */
    Attributes strip(Attributes route) {
        return Community.Kind.LARGE.removeFrom(
                Community.Kind.STANDARD.removeFrom(route, community -> standardAction(community.first()) != NO_ACTION),
                community -> largeAction(community.first(), community.second()) != NO_ACTION);
    }

    private int largeAction(int administrator, int function) {
        boolean known = function == BAR
                || function == ALLOW
                || (function >= PREPEND_ONCE && function <= PREPEND_THRICE)
                || function == ADD_NO_EXPORT
                || function == ADD_NO_ADVERTISE;
        return administrator == serverAsn && known ? function : NO_ACTION;
    }

    private int standardAction(int community) {
        int high = community >>> 16;
        boolean namesServer = shortAsn != 0 && (community & 0xffff) == shortAsn;
        if (namesServer && high >= STANDARD_PREPEND_TO_ALL && high < STANDARD_PREPEND_TO_ALL + 3 && high != shortAsn) {
            return PREPEND_ONCE + high - STANDARD_PREPEND_TO_ALL;
        }
        if (high == 0 || high == shortAsn) {
            return high == 0 ? BAR : ALLOW;
        }
        if (high >= STANDARD_PREPEND_TO_ONE && high < STANDARD_PREPEND_TO_ONE + 3) {
            return PREPEND_ONCE + high - STANDARD_PREPEND_TO_ONE;
        }
        return high == ADD_NO_EXPORT || high == ADD_NO_ADVERTISE ? high : NO_ACTION;
    }

    /** A standard community that ends in 0 names nobody. */
    private int standardTarget(int community) {
        int low = community & 0xffff;
        return low == 0 ? Asn.TRANS : low == shortAsn ? ALL : aliases.getOrDefault(low, low);
    }
}
