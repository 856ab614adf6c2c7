package org.pathseal.rtr.protocol;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * What to make of a cache that hangs up on a query without a word. An old cache may refuse a version so (RFC 8210 section
 * 7), but a proxy does the same while its cache restarts. A lower version has no ASPAs, and the lowest no router keys, so
 * silence is only ever a hint: it is checked before the lower version's data is used, and again from time to time.
 */
final class SilentCloses {
    /** More than one, because a balancer with a dead cache behind it hangs up on every other connection. */
    private static final int FOR_A_HINT = 2;

    private static final Duration FIRST_CHECK = Duration.ofSeconds(30);
    private static final Duration LONGEST_CHECK = Duration.ofHours(1);

    private int inARow;
    private boolean hinted;
    /** A lower version was answered just before this round, so the cache was up when the higher ones met silence. */
    private boolean knownToBeUp;

    private Duration untilCheck = FIRST_CHECK;

    /** Counts one, and returns true if it is time to try a lower version. */
    boolean suggestLowerVersion() {
        inARow = (inARow + 1) % FOR_A_HINT;
        hinted |= inARow == 0;
        return inARow == 0;
    }

    /** Called at the first answer on a connection. Returns true if the highest version must be tried before it is believed. */
    boolean doubtAnswer() {
        inARow = 0;
        boolean doubted = hinted && !knownToBeUp;
        knownToBeUp |= doubted;
        return doubted;
    }

    /** The next connection tries the highest version. */
    void startOver() {
        inARow = 0;
        hinted = false;
    }

    /** The cache is down, or has delivered, so that what it last did says nothing about the next silence. */
    void forgetAnswer() {
        knownToBeUp = false;
    }

    /** How long the version in use may stand before the highest is tried again. It is empty unless silence chose it. */
    Optional<Duration> nextCheck() {
        Duration wait = untilCheck;
        untilCheck = hinted ? Collections.min(List.of(wait.multipliedBy(2), LONGEST_CHECK)) : FIRST_CHECK;
        return hinted ? Optional.of(wait) : Optional.empty();
    }
}
