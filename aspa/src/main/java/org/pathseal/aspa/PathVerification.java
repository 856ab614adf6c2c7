package org.pathseal.aspa;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;

/** The verification of one AS path, upstream or downstream. */
final class PathVerification {
    private static final String TOPIC = "aspa";
    private static final int LISTED_PROVIDERS = 20;

    /** How many ASes a ramp has at most, if unknown hops belong to it, and at least, if they do not. */
    record Ramp(int max, int min) {
        static final Ramp NONE = new Ramp(0, 0);
    }

    private final AspaTable table;
    private final Recorder recorder;

    PathVerification(AspaTable table, Recorder recorder) {
        this.table = table;
        this.recorder = recorder;
    }

    /** The neighbour's AS is 0 where the path need not start with it. */
    Verdict verify(AsPath path, boolean downstream, int neighborAsn) {
        if (path.isEmpty() || path.has(AsPath.SET)) {
            recorder.note(TOPIC, path.isEmpty() ? "the path is empty" : "the path has an AS_SET");
            return Verdict.INVALID;
        }
        if (neighborAsn != 0 && path.first() != neighborAsn) {
            recorder.note(TOPIC, "the path does not start with the neighbor's AS");
            return Verdict.INVALID;
        }
        int[] hops = withoutPrepends(path.asns());
        if (hops.length == 1) {
            recorder.note(TOPIC, "a path of one AS has no hop to check");
            return Verdict.VALID;
        }
        recorder.note(
                TOPIC,
                downstream
                        ? "downstream: the path may climb, then descend"
                        : "upstream: every hop must climb to a provider");
        Ramp up = ramp(hops, true);
        Ramp down = downstream ? ramp(hops, false) : Ramp.NONE;
        if (up.max() + down.max() < hops.length) {
            return Verdict.INVALID;
        }
        return up.min() + down.min() < hops.length ? Verdict.UNKNOWN : Verdict.VALID;
    }

    /** Climbs from the origin, which is last in the array, or from the neighbour. */
    Ramp ramp(int[] hops, boolean fromOrigin) {
        int count = hops.length;
        int min = count;
        for (int i = 1; i < count; i++) {
            int customer = hops[fromOrigin ? count - i : i - 1];
            int provider = hops[fromOrigin ? count - i - 1 : i];
            Aspa aspa = table.get(customer);
            boolean authorised = aspa != null && aspa.authorises(provider);
            if (recorder.isOn()) {
                recorder.note(
                        TOPIC,
                        (fromOrigin ? "" : "from the neighbor's end, ") + describe(customer, provider, aspa),
                        new Recorder.Hop(
                                customer,
                                provider,
                                aspa == null ? Verdict.UNKNOWN : authorised ? Verdict.VALID : Verdict.INVALID));
            }
            min = authorised ? min : Math.min(min, i);
            if (aspa != null && !authorised) {
                return new Ramp(i, min);
            }
        }
        return new Ramp(count, min);
    }

    static int[] withoutPrepends(int[] asns) {
        int count = 0;
        for (int asn : asns) {
            if (count == 0 || asns[count - 1] != asn) {
                asns[count++] = asn;
            }
        }
        return count == asns.length ? asns : Arrays.copyOf(asns, count);
    }

    private static String describe(int customer, int provider, @Nullable Aspa aspa) {
        String hop = Asn.format(customer) + " to " + Asn.format(provider) + ": ";
        if (aspa == null || aspa.authorises(provider)) {
            return hop + (aspa == null ? Asn.format(customer) + " has no ASPA" : "a provider");
        }
        String listed = aspa.providers().stream()
                .limit(LISTED_PROVIDERS)
                .map(Asn::format)
                .collect(Collectors.joining(", "));
        return hop + "not a provider; on record: " + (aspa.authorises(0) ? "none (AS0)" : listed)
                + (aspa.providers().size() > LISTED_PROVIDERS ? " and more" : "");
    }
}
