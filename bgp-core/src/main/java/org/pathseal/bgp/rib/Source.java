package org.pathseal.bgp.rib;

/** The routes of one family from one address. It outlives sessions, because routes may. */
public final class Source {

    int head = IntRows.NONE;
    /** Paths stamped with an earlier generation are stale. */
    int generation;

    int received;
    int accepted;
    int fresh;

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
