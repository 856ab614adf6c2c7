package org.pathseal.bgp.export;

import java.util.function.IntSupplier;

/**
 * How much output may wait for each session of a family. One UPDATE can cause far more output than it has bytes: long
 * attributes are repeated in every message, and an action community or a signature gives each receiver bytes of its own.
 */
final class Allowance {
    private static final long FOR_ALL = Runtime.getRuntime().maxMemory() / 16;
    private static final long LEAST = 32 << 10;
    private static final long USUAL = 1 << 20;
    private static final long MOST = 16 << 20;

    private final IntSupplier sessions;

    Allowance(IntSupplier sessions) {
        this.sessions = sessions;
    }

    /** For bytes that are made for one session alone. */
    long unshared() {
        return Math.min(MOST, Math.max(LEAST, FOR_ALL / Math.max(1, sessions.getAsInt())));
    }

    /** For all bytes of a session in a group of this size. Shared bytes cost little, so larger groups get more. */
    long inGroupOf(int size) {
        return Math.min(MOST, Math.min(USUAL, unshared()) * size);
    }
}
