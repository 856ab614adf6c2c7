package org.pathseal.daemon;

import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** A token bucket for each kind of log line, so that a flood of one kind hides no other. Thread-safe. */
final class LogLimiter {
    /** Lets every session of a large exchange come up at once. */
    private static final int BURST_SECONDS = 100;

    private static final int MAX_KINDS = 1024;

    private static final class Bucket {
        double used;
        long at;
        long leftOut;
    }

    private final Map<String, Bucket> buckets = new HashMap<>();
    private final LongSupplier nanos;
    private int linesPerSecond;
    private long total;

    LogLimiter(LongSupplier nanos) {
        this.nanos = nanos;
    }

    synchronized void setRate(int rate) {
        linesPerSecond = rate;
    }

    /** Returns -1 if the line is to be left out, and otherwise how many of its kind were since the last. */
    synchronized long admit(String kind) {
        if (linesPerSecond == 0) {
            return 0;
        }
        Bucket bucket = buckets.computeIfAbsent(
                buckets.size() < MAX_KINDS || buckets.containsKey(kind) ? kind : "", key -> new Bucket());
        long now = nanos.getAsLong();
        bucket.used =
                bucket.used == 0 ? 0 : Math.max(0, bucket.used - (double) (now - bucket.at) / 1e9 * linesPerSecond);
        bucket.at = now;
        if (bucket.used + 1 > (double) linesPerSecond * BURST_SECONDS) {
            bucket.leftOut++;
            total++;
            return -1;
        }
        long leftOut = bucket.leftOut;
        bucket.used++;
        bucket.leftOut = 0;
        return leftOut;
    }

    synchronized long total() {
        return total;
    }
}
