package org.pathseal.daemon.config;

import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Reads which attributes are removed from routes. */
final class StrippedAttributes {
    /**
     * Assigned types that we do not check, and that other speakers parse. A malformed one would pass us and reach them all, and
     * FRR 8.4 ends its session over some. They serve VPNs, tunnels and segment routing inside one operator's network.
     */
    private static final List<Integer> UNCHECKED =
            List.of(20, 21, 22, 23, 24, 26, 27, 28, 29, 34, 36, 37, 38, 39, 40, 41, 42, 128);

    private static final Map<Integer, String> NON_TRANSITIVE =
            Map.of(24, "Traffic Engineering", 26, "AIGP", 29, "BGP-LS");

    private static final Set<Attribute> NEEDED = EnumSet.of(
            Attribute.MP_REACH_NLRI,
            Attribute.MP_UNREACH_NLRI,
            Attribute.AS4_PATH,
            Attribute.AS4_AGGREGATOR,
            Attribute.ORIGINATOR_ID,
            Attribute.CLUSTER_LIST,
            Attribute.BGPSEC_PATH,
            Attribute.ONLY_TO_CUSTOMER);

    private StrippedAttributes() {}

    static List<Integer> onImport(Node section, List<Integer> byDefault) {
        return Stream.concat(named(section).stream(), byDefault.stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** The types that do not cross the border of the AS, unless they are passed. */
    static List<Integer> riskyExcept(Collection<Integer> passed) {
        return UNCHECKED.stream().filter(code -> !passed.contains(code)).toList();
    }

    /** Reads {@code pass-attributes}, and warns of each type in it that will be removed all the same. */
    static List<Integer> passed(Node section, Consumer<String> warn) {
        Node list = section.get("pass-attributes");
        List<Integer> passed = list.list(text -> (int) Text.number(text, 0, 255));
        for (int code : passed) {
            if (NON_TRANSITIVE.containsKey(code)) {
                warn.accept(list.describe("type " + code + " (" + NON_TRANSITIVE.get(code)
                        + ") cannot be passed on: it is non-transitive and Pathseal does not implement it, so it must be removed"
                        + " (RFC 4271 section 5)"));
            } else if (named(section).contains(code)) {
                warn.accept(list.describe("type " + code + " cannot be passed on: import.strip-attributes removes it"));
            } else if (!UNCHECKED.contains(code)) {
                warn.accept(
                        list.describe(
                                "type " + code
                                        + " is not removed by default, so listing it changes nothing; an unknown attribute is passed on only if it is transitive"));
            }
        }
        return passed;
    }

    static List<Integer> named(Node section) {
        List<Integer> codes = section.get("strip-attributes").list(text -> {
            int code = (int) Text.number(text, 0, 255);
            Attribute known = Attribute.of(code);
            if (known != null && (NEEDED.contains(known) || (known.flags() & Attribute.OPTIONAL) == 0)) {
                throw new BadInputException(known + " cannot be stripped: the protocol depends on it");
            }
            return code;
        });
        return codes.stream().distinct().sorted().toList();
    }
}
