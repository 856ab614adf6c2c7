package org.pathseal.drafts.dns;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.pathseal.bgp.policy.Verdict;

/**
 * What the DNS says about one prefix.
 *
 * @param origins those of the SRO records that are in force
 * @param locked there are none, and an RLOCK is in force
 * @param note for people
 * @param lifetime how long it holds; empty after a failure
 */
public record Finding(List<Integer> origins, boolean locked, String note, Optional<Duration> lifetime) {
    static Finding failed(String cause) {
        return new Finding(List.of(), false, cause, Optional.empty());
    }

    /** Section 4. Origin 0 stands for a path that has none. */
    public Verdict judge(int origin) {
        if (origins.isEmpty()) {
            return locked ? Verdict.INVALID : Verdict.UNKNOWN;
        }
        return origin != 0 && origins.contains(origin) ? Verdict.VALID : Verdict.INVALID;
    }

    boolean judgesAs(Finding other) {
        return origins.equals(other.origins) && locked == other.locked;
    }
}
