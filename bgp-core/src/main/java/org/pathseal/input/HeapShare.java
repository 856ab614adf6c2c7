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

    public static String refusal() {
        return "too large for a heap of " + (HEAP >> 20) + " MiB; -Xmx in PATHSEAL_JAVA_OPTS sets that";
    }
}
