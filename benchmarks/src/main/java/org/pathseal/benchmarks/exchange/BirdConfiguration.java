package org.pathseal.benchmarks.exchange;

import java.util.stream.Collectors;
import org.pathseal.bgp.values.Prefix;

/** The file that makes BIRD 2 do a scenario's job. */
final class BirdConfiguration {
    private static final String COMMON = """
    router id @ID;
    log stderr { warning, error, fatal };
    protocol device {}
    template bgp participant { local @SERVER as @ASN; passive; rs client; hold time 240; }
    """;

    private static final String RPKI = """
    ipv@V table rib sorted;
    roa4 table roas4;
    roa6 table roas6;
    protocol rpki { roa4 { table roas4; }; roa6 { table roas6; }; remote @CACHE port @PORT; }
    filter check_origin { if roa_check(roas@V, net, bgp_path.last) = ROA_INVALID then reject; accept; }
    attribute int unwanted;
            filter mark_origin { if roa_check(roas@V, net, bgp_path.last) = ROA_INVALID then unwanted = 1; accept; }
            function unfit() {
      return net.len < 8 || net.len > 24 || bgp_path.len > 32
        || net ~ [0.0.0.0/8+, 10.0.0.0/8+, 100.64.0.0/10+, 127.0.0.0/8+, 169.254.0.0/16+, 172.16.0.0/12+, 192.0.0.0/24+,
                  192.0.2.0/24+, 192.88.99.0/24+, 192.168.0.0/16+, 198.18.0.0/15+, 198.51.100.0/24+, 203.0.113.0/24+, 224.0.0.0/3+]
        || bgp_path ~ [0, 23456, 64496..131071, 4200000000..4294967295,
                       174, 701, 1299, 2914, 3257, 3320, 3356, 5511, 6453, 6461, 6762, 6830, 7018, 12956];
    }
    """;

    private static final String INVALID = "roa_check(roas@V, net, bgp_path.last) = ROA_INVALID";

    private BirdConfiguration() {}

    static String of(Scenario scenario) {
        return Contender.fill(
                COMMON
                        + (scenario.hasRpki() ? RPKI : "")
                        + Contender.members(
                                scenario,
                                member -> "protocol bgp m" + member + " from participant { neighbor "
                                        + Lan.memberAddress(member, scenario.v6) + " as " + Lan.memberAsn(member)
                                        + "; ipv@V { " + channel(scenario, member) + " }; }\n"),
                scenario);
    }

    /** BIRD has nothing like {@code prioritize}. In these scenarios it comes to the same as {@code tag}. */
    private static String channel(Scenario scenario, int member) {
        if (!scenario.hasRpki()) {
            return "import all; export all;";
        }
        String imports = switch (scenario.workload) {
            case MIXED -> "filter mark_origin";
            case FILTERED, TENFOLD ->
                "where !unfit() && !(" + INVALID + ") && bgp_path.last ~ ["
                        + Contender.listedOrigins(scenario, member).collect(Collectors.joining(", ")) + "] && net ~ ["
                        + Contender.listedPrefixes(scenario, member)
                                .map(Prefix::toString)
                                .collect(Collectors.joining(", "))
                        + "]";
            default -> "filter check_origin";
        };
        return "table rib; " + (scenario.hasAddPath(member) ? "add paths tx" : "secondary") + "; import table; import "
                + imports + "; export where (@ASN, 0, " + Lan.memberAsn(member) + ") !~ bgp_large_community"
                + (scenario.mode(member) == Scenario.Mode.DROP ? " && !defined(unwanted);" : ";");
    }
}
