package org.pathseal.bgp.pipeline;

import java.time.Instant;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;

/**
 * A copy of one path, for people and scripts.
 *
 * @param unverified its signatures' verification is deferred and still to come
 * @param attributes after import policy, or as sent if a receiver was named. A rejected path has those that it came
 *     with, less the communities that only we set
 */
public record PathView(
        Prefix prefix,
        Peer peer,
        int pathId,
        Attributes attributes,
        Attributes received,
        int verdicts,
        @Nullable Reason rejection,
        boolean best,
        boolean stale,
        boolean unverified,
        Instant since) {
    static final Comparator<PathView> BEST_FIRST = Comparator.<PathView, Boolean>comparing(path -> !path.best)
            .thenComparing(path -> path.rejection != null)
            .thenComparing(path -> path.peer.address())
            .thenComparing(PathView::pathId, Integer::compareUnsigned);

    static PathView of(Rib rib, int path, Attributes attributes, boolean best) {
        return new PathView(
                rib.prefix(rib.prefixIdOf(path)),
                rib.sender(path).peer(),
                rib.pathId(path),
                attributes,
                rib.received(path),
                rib.policyVerdicts(path),
                rib.rejection(path),
                best,
                rib.isStale(path),
                rib.unverified().contains(path),
                Instant.ofEpochSecond(rib.since(path)));
    }
}
