package org.pathseal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Keeps the daemon's resident size close to its live data. From Java 23 on, the serial collector grows the old generation
 * up to the heap's limit before it ever collects it, and that limit is most of the machine's memory. So this asks for a full
 * collection when the old generation has grown, and has the JVM give back what is then free. It also ends a daemon whose heap
 * is so full that it does nothing but collect, which that collector would go on with for ever.
 */
final class HeapKeeper {
    private static final Duration LOOK_INTERVAL = Duration.ofMillis(250);
    /** The old generation may grow by this much or by a tenth, whichever is more, before it is collected. */
    private static final long LEAST_SLACK = 6 << 20;
    /** While the table fills, what is added is live and a collection would only delay routes. It then waits this long. */
    private static final long FILLING_NANOS = TimeUnit.SECONDS.toNanos(3);
    /** A collection stops every thread, so the next one waits this many times as long as it took. */
    private static final int REST = 20;
    /** Routes that go leave garbage without any growth. A busy daemon looks for it after this many times a collection's length. */
    private static final int LONG_REST = 1000;

    private static final long LEAST_LONG_REST_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** The heap counts as full once many collections have taken nine tenths of this long. */
    private static final long THRASHING_NANOS = TimeUnit.SECONDS.toNanos(20);

    private static final int THRASHING_COLLECTIONS = 10;

    /** What the keeper needs of the JVM. */
    interface Heap {
        long oldOctets();

        long youngCollections();

        long fullCollections();

        /** How long those have taken together. */
        long fullCollectionNanos();

        void collect();
    }

    private final Heap heap;
    private final LongSupplier nanos;
    private long live;
    /** How many collections in a row found that the growth was mostly garbage. One alone may be a load of RPKI data. */
    private int churning;

    private long withinSlackAt;
    private long collectedAt;
    private long pause;
    private long youngCollectionsThen;
    private long thrashingSince;
    private long fullCollectionsThen;
    private long fullCollectionNanosThen;

    HeapKeeper(Heap heap, LongSupplier nanos) {
        this.heap = heap;
        this.nanos = nanos;
        this.collectedAt = nanos.getAsLong();
        this.withinSlackAt = collectedAt;
        this.thrashingSince = collectedAt;
    }

    /** Starts a thread for it, unless the user has chosen another collector. Those return memory by themselves. */
    static void start() {
        Thread thread = new Thread(() -> SerialHeap.find().ifPresent(HeapKeeper::keep), "heap-keeper");
        thread.setDaemon(true);
        thread.start();
    }

    private static void keep(Heap heap) {
        HeapKeeper keeper = new HeapKeeper(heap, System::nanoTime);
        byte[] lastWords =
                ("pathseal: " + OutOfMemory.advice() + "\n").getBytes(UTF_8); // later there is no room to make them
        while (!keeper.isThrashing()) {
            keeper.look();
            LockSupport.parkNanos(LOOK_INTERVAL.toNanos());
        }
        System.err.write(lastWords, 0, lastWords.length);
        Runtime.getRuntime().halt(3); // as the JVM does when an allocation fails
    }

    boolean isThrashing() {
        long now = nanos.getAsLong();
        long collecting = heap.fullCollectionNanos() - fullCollectionNanosThen;
        if (collecting < (now - thrashingSince) / 10 * 9) {
            thrashingSince = now;
            fullCollectionsThen = heap.fullCollections();
            fullCollectionNanosThen += collecting;
        }
        return now - thrashingSince >= THRASHING_NANOS
                && heap.fullCollections() - fullCollectionsThen >= THRASHING_COLLECTIONS;
    }

    void look() {
        long now = nanos.getAsLong();
        long used = heap.oldOctets();
        live = Math.min(live, used); // the JVM may have collected by itself
        boolean grown = used - live > Math.max(LEAST_SLACK, live / 10);
        withinSlackAt = grown ? withinSlackAt : now;
        long rested = now - collectedAt;
        boolean due = grown
                ? rested >= REST * pause && (churning >= 2 || now - withinSlackAt >= FILLING_NANOS)
                : rested >= Math.max(LEAST_LONG_REST_NANOS, LONG_REST * pause)
                        && heap.youngCollections() > youngCollectionsThen + 1;
        if (due) {
            heap.collect();
            long left = heap.oldOctets();
            churning = grown && left - live < (used - live) / 2 ? Math.min(2, churning + 1) : 0;
            live = left;
            collectedAt = nanos.getAsLong();
            withinSlackAt = collectedAt;
            pause = collectedAt - now;
            youngCollectionsThen = heap.youngCollections();
        }
    }
}
