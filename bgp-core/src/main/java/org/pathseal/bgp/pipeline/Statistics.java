package org.pathseal.bgp.pipeline;

import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;

/** The pipeline's counters. The RIB thread writes them, and any thread may read. */
public final class Statistics {
    private final LongAdder updates = new LongAdder();
    private final LongAdder revalidated = new LongAdder();
    private volatile LongConsumer latency = nanos -> {};

    public long updates() {
        return updates.sum();
    }

    /** How many routes were judged again because validation data changed. */
    public long revalidated() {
        return revalidated.sum();
    }

    /** Reports, for each run of UPDATEs, the nanoseconds from the socket to the table. */
    public void reportLatencyTo(LongConsumer listener) {
        latency = listener;
    }

    void applied(Event.Updates run) {
        updates.add(run.count);
        latency.accept(System.nanoTime() - run.arrivedNanos);
    }

    void revalidated(long routes) {
        revalidated.add(routes);
    }
}
