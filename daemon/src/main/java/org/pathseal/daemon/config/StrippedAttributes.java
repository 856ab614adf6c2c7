package org.pathseal.daemon.config;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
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

    static List<Integer> onImport(Node section) {
        List<Integer> passed = section.get("pass-attributes").list(text -> (int) Text.number(text, 0, 255));
        return Stream.concat(named(section).stream(), UNCHECKED.stream().filter(code -> !passed.contains(code)))
                .distinct()
                .sorted()
                .toList();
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
