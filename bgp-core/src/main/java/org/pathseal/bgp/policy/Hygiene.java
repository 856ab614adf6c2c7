package org.pathseal.bgp.policy;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/**
 * What nobody should announce, whoever they are.
 *
 * @param lengths the prefix lengths that are allowed in each family that is limited
 * @param maxPathLength 0 is no limit
 */
public record Hygiene(
        Map<Family, Lengths> lengths,
        PrefixList bogons,
        PrefixList peeringLan,
        int maxPathLength,
        AsnSet bogonAsns,
        AsnSet transitFree) {
    public static final Hygiene NONE =
            new Hygiene(Map.of(), PrefixList.EMPTY, PrefixList.EMPTY, 0, AsnSet.EMPTY, AsnSet.EMPTY);

    /** Both ends are included. */
    public record Lengths(int min, int max) {}

    boolean dependsOnPrefix() {
        return !lengths.isEmpty() || bogons.size() > 0 || peeringLan.size() > 0;
    }

    /** The length comes last, since a blackhole request is excused from that alone. */
    @Nullable
    Reason prefixObjection(Prefix prefix) {
        if (peeringLan.covers(prefix)) {
            return Reason.PEERING_LAN;
        }
        if (bogons.contains(prefix)) {
            return Reason.BOGON_PREFIX;
        }
        Lengths allowed = lengths.get(prefix.family());
        if (allowed != null && prefix.length() < allowed.min()) {
            return Reason.PREFIX_TOO_SHORT;
        }
        return allowed != null && prefix.length() > allowed.max() ? Reason.PREFIX_TOO_LONG : null;
    }

    /** The neighbour's own AS is exempt from both lists: the operator has configured it. */
    @Nullable
    Reason pathObjection(AsPath path, int neighborAsn, Recorder recorder) {
        if (maxPathLength > 0 && path.length() > maxPathLength) {
            recorder.note(ImportPolicy.TOPIC, "its path has " + path.length() + " ASes; the limit is " + maxPathLength);
            return Reason.PATH_TOO_LONG;
        }
        if (bogonAsns.isEmpty() && transitFree.isEmpty()) {
            return null;
        }
        for (int asn : path.withoutConfederation().asns()) {
            boolean bogon = bogonAsns.contains(asn);
            if (asn != neighborAsn && (bogon || transitFree.contains(asn))) {
                recorder.note(
                        ImportPolicy.TOPIC,
                        Asn.format(asn) + " is in import." + (bogon ? "bogon-asns" : "transit-free-asns"));
                return bogon ? Reason.BOGON_AS : Reason.TRANSIT_FREE_AS;
            }
        }
        return null;
    }
}
