package org.pathseal.daemon.control;

import java.util.Map;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.values.Community;

/** The large community {@code RS:1101:N} by which exchanges' tools name each reason. It is shown, and never sent. */
public final class RejectionCommunities {
    public static final int FUNCTION = 1101;

    /** Euro-IX has no number for those from 1000 on. */
    private static final Map<String, Integer> NUMBERS = Map.ofEntries(
            Map.entry("prefix-too-long", 1),
            Map.entry("prefix-too-short", 2),
            Map.entry("bogon-prefix", 3),
            Map.entry("unroutable-prefix", 3),
            Map.entry("bogon-as", 4),
            Map.entry("as-path-too-long", 5),
            Map.entry("first-as", 7),
            Map.entry("bgpsec-first-as", 7),
            Map.entry("next-hop", 8),
            Map.entry("next-hop-ours", 8),
            Map.entry("next-hop-loopback", 8),
            Map.entry("next-hop-unusable", 8),
            Map.entry("irr-prefix", 9),
            Map.entry("irr-origin", 10),
            Map.entry("rov-invalid", 13),
            Map.entry("transit-free-as", 14),
            Map.entry("aspa-invalid", 1001),
            Map.entry("bgpsec-not-valid", 1002),
            Map.entry("bgpsec-confederation", 1002),
            Map.entry("bgpsec-pcount-zero", 1002),
            Map.entry("bgpsec-too-long", 1002),
            Map.entry("peering-lan", 1003),
            Map.entry("otc-leak", 1004),
            Map.entry("as-path-loop", 1005),
            Map.entry("reflection-loop", 1005),
            Map.entry("blackhole-unauthorized", 1006),
            Map.entry("policy", 1007),
            Map.entry("dns-invalid", 1008),
            Map.entry("as-set", 1009));

    private static final int OTHER = 1000;

    private RejectionCommunities() {}

    public static Community of(Reason reason, int serverAsn) {
        return Community.large(serverAsn, FUNCTION, NUMBERS.getOrDefault(reason.code(), OTHER));
    }
}
