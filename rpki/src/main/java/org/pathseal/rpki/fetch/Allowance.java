package org.pathseal.rpki.fetch;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.pathseal.input.BadInputException;

/**
 * What one part of the tree may cost in a run. A CA that publishes outside its trust anchor's repository gets one, and shares
 * it with all below it, so that it can exhaust no one else's.
 */
public final class Allowance {
    private static final int MAX_REPOSITORIES = 200;
    private static final long MAX_OCTETS = 4L << 30;
    private static final int MAX_TIMEOUTS = 8;

    private final long maxItems;
    private final AtomicLong items = new AtomicLong();
    private int repositories;
    private long octets;
    private Duration time = Duration.ZERO;

    /** Items are objects, the records in them, and the ranges that CAs hold. */
    public Allowance(long maxItems) {
        this.maxItems = maxItems;
    }

    /**
     * Counts items.
     *
     * @throws BadInputException once there are too many
     */
    public void charge(long count) {
        if (items.addAndGet(count) > maxItems) {
            throw new BadInputException("this part of the tree has more than " + maxItems + " objects and records");
        }
    }

    synchronized boolean mayFetch(Duration timeout) {
        return ++repositories <= MAX_REPOSITORIES
                && octets < MAX_OCTETS
                && time.compareTo(timeout.multipliedBy(MAX_TIMEOUTS)) < 0;
    }

    synchronized void fetched(long size, Duration took) {
        octets += size;
        time = time.plus(took);
    }
}
