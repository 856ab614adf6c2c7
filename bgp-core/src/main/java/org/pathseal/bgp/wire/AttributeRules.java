package org.pathseal.bgp.wire;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Relation;

/** For each attribute that we know: when its value is malformed, and what that costs (RFC 7606 section 7). */
final class AttributeRules {
    /** The approaches of RFC 7606 section 2. */
    enum Cost {
        DISCARD,
        WITHDRAW,
        RESET
    }

    /** From whom an attribute means something. From others it is dropped unread. */
    enum Source {
        ANY,
        SAME_CONFEDERATION,
        SAME_AS,
        TWO_OCTET_SPEAKER;

        boolean includes(Relation relation, boolean fourOctetAs) {
            return switch (this) {
                case ANY -> true;
                case SAME_CONFEDERATION -> !relation.isExternal();
                case SAME_AS -> relation == Relation.INTERNAL;
                case TWO_OCTET_SPEAKER -> !fourOctetAs;
            };
        }
    }

    interface Syntax {
        boolean accepts(byte[] bytes, int at, int length, int asnOctets);
    }

    record Rule(Source source, Syntax syntax, Cost cost) {}

    /** For AS_PATH in a record of what was once sent, where AS 0 is a fact and no fault. */
    static final Rule ARCHIVED_PATH = new Rule(Source.ANY, (b, at, n, as) -> isPath(b, at, n, as, true), Cost.WITHDRAW);

    private static final Map<Attribute, Rule> RULES = new EnumMap<>(Attribute.class);

    static {
        rule(Attribute.ORIGIN, Source.ANY, Cost.WITHDRAW, (b, at, n, as) -> n == 1 && Bytes.u8(b, at) <= 2);
        rule(Attribute.AS_PATH, Source.ANY, Cost.WITHDRAW, (b, at, n, as) -> isPath(b, at, n, as, false));
        rule(Attribute.NEXT_HOP, Source.ANY, Cost.WITHDRAW, exactly(4));
        rule(Attribute.MULTI_EXIT_DISC, Source.ANY, Cost.WITHDRAW, exactly(4));
        rule(Attribute.LOCAL_PREF, Source.SAME_CONFEDERATION, Cost.WITHDRAW, exactly(4));
        rule(Attribute.ATOMIC_AGGREGATE, Source.ANY, Cost.DISCARD, exactly(0));
        rule(Attribute.AGGREGATOR, Source.ANY, Cost.DISCARD, AttributeRules::isAggregator);
        rule(Attribute.COMMUNITIES, Source.ANY, Cost.WITHDRAW, listOf(4));
        rule(Attribute.ORIGINATOR_ID, Source.SAME_AS, Cost.WITHDRAW, exactly(4));
        rule(Attribute.CLUSTER_LIST, Source.SAME_AS, Cost.WITHDRAW, listOf(4));
        rule(
                Attribute.MP_REACH_NLRI,
                Source.ANY,
                Cost.RESET,
                (b, at, n, as) -> n >= 5 + (n > 3 ? Bytes.u8(b, at + 3) : 0));
        rule(Attribute.MP_UNREACH_NLRI, Source.ANY, Cost.RESET, (b, at, n, as) -> n >= 3);
        rule(Attribute.EXTENDED_COMMUNITIES, Source.ANY, Cost.WITHDRAW, listOf(8));
        // RFC 6793 section 6
        rule(
                Attribute.AS4_PATH,
                Source.TWO_OCTET_SPEAKER,
                Cost.DISCARD,
                (b, at, n, as) -> n >= 6 && isPath(b, at, n, 4, false));
        rule(
                Attribute.AS4_AGGREGATOR,
                Source.TWO_OCTET_SPEAKER,
                Cost.DISCARD,
                (b, at, n, as) -> isAggregator(b, at, n, 4));
        rule(Attribute.IPV6_EXTENDED_COMMUNITIES, Source.ANY, Cost.WITHDRAW, listOf(20));
        rule(Attribute.LARGE_COMMUNITIES, Source.ANY, Cost.WITHDRAW, listOf(12)); // RFC 8092 section 6
        rule(Attribute.BGPSEC_PATH, Source.ANY, Cost.WITHDRAW, (b, at, n, as) -> n > 0); // the rest is in SecurePath
        rule(Attribute.ONLY_TO_CUSTOMER, Source.ANY, Cost.WITHDRAW, exactly(4)); // RFC 9234 section 5
    }

    private AttributeRules() {}

    static Rule of(Attribute attribute) {
        return requireNonNull(RULES.get(attribute));
    }

    private static void rule(Attribute attribute, Source source, Cost cost, Syntax syntax) {
        RULES.put(attribute, new Rule(source, syntax, cost));
    }

    private static Syntax exactly(int octets) {
        return (bytes, at, length, asnOctets) -> length == octets;
    }

    private static Syntax listOf(int octets) {
        return (bytes, at, length, asnOctets) -> length > 0 && length % octets == 0;
    }

    private static boolean isAggregator(byte[] bytes, int at, int length, int asnOctets) {
        return length == asnOctets + 4 && !isAsZero(bytes, at, asnOctets);
    }

    private static boolean isPath(byte[] bytes, int from, int length, int asnOctets, boolean zeroAllowed) {
        int to = from + length;
        int at = from;
        while (at + 2 <= to) {
            int end = at + 2 + Bytes.u8(bytes, at + 1) * asnOctets;
            if (bytes[at] < AsPath.SET || bytes[at] > AsPath.CONFED_SET || end == at + 2 || end > to) {
                return false;
            }
            for (at += 2; at < end; at += asnOctets) {
                if (!zeroAllowed && isAsZero(bytes, at, asnOctets)) {
                    return false;
                }
            }
        }
        return at == to;
    }

    /** RFC 7607 makes AS 0 a syntax error. */
    private static boolean isAsZero(byte[] bytes, int at, int asnOctets) {
        return (asnOctets == 4 ? Bytes.i32(bytes, at) : Bytes.u16(bytes, at)) == 0;
    }
}
