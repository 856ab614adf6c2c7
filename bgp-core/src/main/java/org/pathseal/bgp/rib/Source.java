package org.pathseal.bgp.rib;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Reason;

/** The routes of one family from one address. It outlives sessions, because routes may. */
public final class Source {

    int head = IntRows.NONE;
    /** Paths stamped with an earlier generation are stale. */
    int generation;

    int received;
    int accepted;
    int fresh;

    private final Object2IntOpenHashMap<String> rejected = new Object2IntOpenHashMap<>();

    void countRejection(@Nullable Reason reason, int delta) {
        if (reason != null) {
            rejected.addTo(reason.code(), delta);
        }
    }

    /** How many of its routes are rejected, by reason code. A code stays, at zero, once it has been used. */
    public Map<String, Integer> rejected() {
        return Map.copyOf(rejected);
    }

    public int received() {
        return received;
    }

    public int accepted() {
        return accepted;
    }

    /** How many of its routes are not stale. */
    public int fresh() {
        return fresh;
    }

    public int generation() {
        return generation;
    }

    public void markStale() {
        generation++;
        fresh = 0;
    }
}
