package org.pathseal.rov;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.CommunityPattern;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.internal.Plural;

/** Route origin validation against one table. */
public final class OriginValidator implements Validator {
    public static final Check CHECK = new Check(
            0,
            "rov",
            List.of("valid", "not-found", "invalid"),
            new Reason("rov-invalid", "no ROA allows its origin and length"),
            null);
    /** RFC 8097. */
    public static final StateTag ORIGIN_STATE = StateTag.opaque("origin-state", CHECK, 0x4300, 0, 1, 2);

    private static final int LISTED = 20;

    private final VrpTable table;

    public OriginValidator(VrpTable table) {
        this.table = table;
    }

    /** The change from one table to another, which touches only the routes under a VRP that came or went. */
    public static Optional<Change> change(VrpTable before, VrpTable after) {
        VrpTable changed = before.difference(after);
        Scope scope = new Scope() {
            @Override
            public boolean touches(Prefix prefix) {
                return changed.covers(prefix);
            }
        };
        return changed.size() == 0 ? Optional.empty() : Optional.of(new Change(new OriginValidator(after), scope));
    }

    /** The transitive community of the validating-speaker draft, whose AS is one octet later than in RFC 5668. */
    public static StateTag validatorState(int type, int ownAsn) {
        long head = (long) type << 48 | Integer.toUnsignedLong(ownAsn) << 8;
        List<Community> states = IntStream.range(0, 3)
                .mapToObj(state -> Community.extended(head | state))
                .toList();
        return new StateTag("validator-state", CHECK, states, CommunityPattern.extendedType(type), false);
    }

    /** The same as a large community: our AS, a function number, and the state. */
    public static StateTag largeState(int function, int ownAsn) {
        List<Community> states = IntStream.range(0, 3)
                .mapToObj(state -> Community.large(ownAsn, function, state))
                .toList();
        return new StateTag(
                "large", CHECK, states, new CommunityPattern(states.get(0), Community.large(-1, -1, 0)), false);
    }

    @Override
    public Check check() {
        return CHECK;
    }

    @Override
    public boolean hasData() {
        return table.size() > 0;
    }

    @Override
    public boolean judgesEveryRoute() {
        return hasData();
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        int origin = originOf(route);
        if (recorder.isOn()) {
            explain(route.prefix(), origin, recorder);
        }
        return table.judge(route.prefix(), origin);
    }

    /** RFC 6811 takes an empty path for one from inside the AS. From outside, it must not pass for our own. */
    public static int originOf(Announcement route) {
        Peer peer = route.peer();
        return route.attributes().path().origin(peer.relation().isExternal() ? peer.asn() : peer.publicAsn());
    }

    private void explain(Prefix prefix, int origin, Recorder recorder) {
        List<Vrp> covering = table.covering(prefix);
        if (covering.isEmpty()) {
            recorder.note(CHECK.name(), hasData() ? "no ROA covers it" : "no VRPs are loaded");
        } else if (origin == 0) {
            recorder.note(CHECK.name(), "the path ends in an AS_SET, so it has no origin that a ROA could match");
        }
        covering.stream()
                .sorted(Comparator.<Vrp, Boolean>comparing(vrp -> !vrp.matches(prefix.length(), origin))
                        .thenComparing(vrp -> vrp.asn() != origin))
                .limit(LISTED)
                .forEach(vrp -> recorder.note(CHECK.name(), "ROA " + vrp + ": " + finding(vrp, prefix, origin)));
        if (covering.size() > LISTED) {
            recorder.note(CHECK.name(), "and " + Plural.of(covering.size() - LISTED, "more ROA"));
        }
    }

    private static String finding(Vrp vrp, Prefix prefix, int origin) {
        if (vrp.matches(prefix.length(), origin)) {
            return "matches";
        }
        if (vrp.asn() == 0) {
            return "allows no origin";
        }
        if (vrp.asn() != origin) {
            return "wrong origin" + (origin == 0 ? "" : " (the route's is " + Asn.format(origin) + ")");
        }
        return "too long (the route is a /" + prefix.length() + ")";
    }
}
