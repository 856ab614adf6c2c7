package org.pathseal.drafts.dns;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** The reverse-DNS name of a prefix: its whole octets or nibbles, then {@code m}, then each further bit, all reversed. */
public final class CidrNames {
    private CidrNames() {}

    private static int unit(Prefix prefix) {
        return prefix.family() == Family.IPV4 ? 8 : 4;
    }

    private static int bits(Prefix prefix, int from, int count) {
        return (int) ((from < 64 ? prefix.high() << from : prefix.low() << (from - 64)) >>> (64 - count));
    }

    private static String label(Prefix prefix, int value) {
        return Integer.toString(value, prefix.family() == Family.IPV4 ? 10 : 16) + ".";
    }

    /** The ordinary reverse name of its whole octets or nibbles. */
    private static String base(Prefix prefix) {
        StringBuilder name = new StringBuilder(prefix.family() == Family.IPV4 ? "in-addr.arpa." : "ip6.arpa.");
        for (int from = 0; from + unit(prefix) <= prefix.length(); from += unit(prefix)) {
            name.insert(0, label(prefix, bits(prefix, from, unit(prefix))));
        }
        return name.toString();
    }

    public static String of(Prefix prefix) {
        StringBuilder name = new StringBuilder("m." + base(prefix));
        for (int bit = prefix.length() - prefix.length() % unit(prefix); bit < prefix.length(); bit++) {
            name.insert(0, bits(prefix, bit, 1) + ".");
        }
        return name.toString();
    }

    /** Its own name, and the wildcards that answer for its more-specifics up to a length, and for no other prefix. */
    static List<String> upTo(Prefix prefix, int limit) {
        List<String> names = new ArrayList<>(List.of(of(prefix)));
        int spare = prefix.length() % unit(prefix);
        int free = unit(prefix) - spare;
        if (limit > prefix.length() && free > 1) {
            names.add("*." + of(prefix));
        }
        if (limit >= prefix.length() + free && spare == 0) {
            names.add("*." + base(prefix));
        } else if (limit >= prefix.length() + free) {
            int first = bits(prefix, prefix.length() - spare, unit(prefix));
            IntStream.range(first, first + (1 << free))
                    .forEach(value -> names.add("*." + label(prefix, value) + base(prefix)));
        }
        return names;
    }

    /** Where a zone that holds the prefix's name would usually start. */
    static String apex(Prefix prefix) {
        return prefix.length() % unit(prefix) == 0 ? base(prefix) : of(prefix);
    }
}
