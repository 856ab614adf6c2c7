package org.pathseal.bgp.rib;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Reason;

/** Told of each write to a table, on the thread that writes. It may read the path, and must change nothing. */
public interface PathWatcher {
    PathWatcher NOBODY = new PathWatcher() {};

    /** What a path was judged to be before. */
    record Judgement(int verdicts, @Nullable Reason rejection) {}

    /** A path is new, was announced again after being stale, or has other attributes as received. */
    default void announced(Rib rib, int path) {}

    /** A path has other verdicts, or another outcome of import policy. A new path has no earlier judgement. */
    default void judged(Rib rib, int path, @Nullable Judgement before) {}

    /** A path is about to go. */
    default void removing(Rib rib, int path) {}
}
