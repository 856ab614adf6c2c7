package org.pathseal.bgp.session;

import java.util.concurrent.TimeUnit;

/** Lets a few log lines a minute through for something that a peer can cause at will. Thread-safe. */
public final class LogBudget {
    private static final int LINES = 20;
    private static final long WINDOW_NANOS = TimeUnit.MINUTES.toNanos(1);

    private long windowStart = System.nanoTime();
    private int used;

    public synchronized boolean allows() {
        long now = System.nanoTime();
        if (now - windowStart > WINDOW_NANOS) {
            windowStart = now;
            used = 0;
        }
        used = Math.min(used + 1, LINES + 1);
        return used <= LINES;
    }
}
