package org.pathseal.rpki.internal;

import java.util.concurrent.Semaphore;
import org.pathseal.input.HeapShare;

/**
 * One thread's leave to work on something large. Every thread could meet the largest input at the same time, which a small
 * heap would not hold, so they take turns. Work that stays small never waits.
 */
public final class Turn implements AutoCloseable {
    private final Semaphore places;
    private boolean taken;

    public Turn(Semaphore places) {
        this.places = places;
    }

    /** One place, and a further one for each so many MiB of heap. */
    public static Semaphore places(int mibEach) {
        return new Semaphore(1 + (int) ((HeapShare.part(1) >> 20) / mibEach), true);
    }

    /** Waits for a place if the work is large, and keeps it until it is closed. */
    public void takeIf(boolean large) {
        if (large && !taken) {
            places.acquireUninterruptibly();
            taken = true;
        }
    }

    @Override
    public void close() {
        if (taken) {
            taken = false;
            places.release();
        }
    }
}
