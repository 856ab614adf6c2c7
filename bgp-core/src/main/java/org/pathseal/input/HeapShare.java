package org.pathseal.input;

/**
 * The memory that one file or transfer may take while it is read. The stated limits suit a large heap; on a small one, this
 * refuses an input that would otherwise end the process.
 */
public final class HeapShare {
    private static final long HEAP = Runtime.getRuntime().maxMemory();

    static final long OCTETS = HEAP / 2;

    private long left = OCTETS;

    /** Returns false once the share is used up. The octets are an estimate of the most that a part takes at any time. */
    public boolean tryTake(long octets) {
        left -= octets;
        return left >= 0;
    }

    /** The same, but it throws {@link BadInputException}. */
    public void take(long octets) {
        if (!tryTake(octets)) {
            throw new BadInputException(refusal());
        }
    }

    /** The octets in one of so many equal parts of the heap, for a queue or a store that others can fill. */
    public static long part(int parts) {
        return HEAP / parts;
    }

    /** A stated limit on entries of some size, lowered to as many as one such part holds. */
    public static int entries(int most, int parts, int octetsEach) {
        return (int) Math.min(most, part(parts) / octetsEach);
    }

    public static String refusal() {
        return "too large for a heap of " + (HEAP >> 20) + " MiB; -Xmx in PATHSEAL_JAVA_OPTS sets that";
    }
}
