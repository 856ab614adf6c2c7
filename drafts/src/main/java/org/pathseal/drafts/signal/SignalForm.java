package org.pathseal.drafts.signal;

import java.util.List;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.rov.OriginValidator;

/**
 * How a signal looks. An ordinary invalid route can bear the invalid state too, so ours also loop and carry NO_ADVERTISE.
 * The receiver can then keep them apart from the route that it holds for the same prefix.
 */
final class SignalForm {
    static final int NONE = -1;
    static final int NOT_FOUND = 1;
    static final int INVALID = 2;

    private static final long ORIGIN_STATE = 0x4300L << 48;
    private static final int MAX_PATH = 64;

    private SignalForm() {}

    /** The greatest state on a route (RFC 8097 section 2), or {@link #NONE}. */
    static int state(Attributes attributes) {
        return Community.Kind.EXTENDED.in(attributes).stream()
                .filter(OriginValidator.ORIGIN_STATE.form()::matches)
                .mapToInt(community -> community.second() & 0xff)
                .max()
                .orElse(NONE);
    }

    static boolean hasLooped(Attributes attributes, Peer from, Router router) {
        return attributes.lists(Attribute.ORIGINATOR_ID, router.id())
                || attributes.path().occurrences(from.localAsn(), from.relation() == Relation.CONFEDERATION) > 0;
    }

    static boolean isMarked(Attributes attributes, Peer from, Router router) {
        return Community.NO_ADVERTISE.isIn(attributes)
                && state(attributes) != NONE
                && hasLooped(attributes, from, router);
    }

    /** The route as it goes back to its sender, without its state. A long path keeps only its origin, which is all that counts. */
    static Attributes returned(Attributes received, Peer sender, Router router) {
        AsPath path = received.path();
        if (path.asns().length > MAX_PATH) {
            int origin = path.origin(sender.publicAsn());
            path = origin == 0
                    ? AsPath.of(List.of(new AsPath.Segment(AsPath.SET, new int[] {sender.asn()})))
                    : AsPath.sequence(origin);
        }
        Attributes back = Community.NO_ADVERTISE.addTo(Attributes.OWN.withNextHop(received.nextHop()));
        if (sender.relation() == Relation.INTERNAL) {
            return back.withPath(path)
                    .with(Attribute.LOCAL_PREF, 0)
                    .with(Attribute.ORIGINATOR_ID, sender.routerId())
                    .with(Attribute.CLUSTER_LIST, router.clusterId());
        }
        boolean confederated = sender.relation() == Relation.CONFEDERATION;
        int segment = confederated ? AsPath.CONFED_SEQUENCE : AsPath.SEQUENCE;
        if (path.occurrences(sender.asn(), confederated) == 0) {
            path = path.prepend(segment, sender.asn(), 1);
        }
        back = back.withPath(path.prepend(segment, sender.localAsn(), 1));
        return confederated ? back.with(Attribute.LOCAL_PREF, 0) : back;
    }

    static Attributes withState(Attributes returned, int state) {
        return Community.extended(ORIGIN_STATE | state).addTo(returned);
    }
}
