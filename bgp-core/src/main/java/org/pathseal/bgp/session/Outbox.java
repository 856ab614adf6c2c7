package org.pathseal.bgp.session;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The parcels that wait for one session's socket, in order. Export and extensions add them, and the session's event loop
 * takes them. Nothing here is a limit: a producer asks how much is waiting and holds back.
 */
public final class Outbox {
    /** Below this, a producer with bytes for this session alone may add more. */
    private static final int HUNGRY_BELOW = 128 << 10;

    private final Queue<Parcel> parcels = new ConcurrentLinkedQueue<>();
    private final AtomicLong weight = new AtomicLong();
    private final AtomicReference<@Nullable Runnable> onRoom = new AtomicReference<>();
    private final Runnable wakeConsumer;
    private volatile boolean open = true;

    public Outbox(Runnable wakeConsumer) {
        this.wakeConsumer = wakeConsumer;
    }

    /** Queues a parcel, which may wait until the next {@link #flush}. */
    public void add(Parcel parcel) {
        if (open) {
            weight.addAndGet(parcel.weight());
            parcels.add(parcel);
        }
    }

    /** Queues whole messages, and has them written. */
    public void send(byte[] messages) {
        add(Parcel.of(messages));
        flush();
    }

    /** Any thread may call this. */
    public void flush() {
        if (!parcels.isEmpty()) {
            wakeConsumer.run();
        }
    }

    public long waiting() {
        return weight.get();
    }

    public boolean isOpen() {
        return open;
    }

    /** True if little is waiting. If not, the callback runs on the event loop once that is so, or the session ends. */
    public boolean hasRoom(Runnable otherwiseCall) {
        if (weight.get() < HUNGRY_BELOW) {
            return true;
        }
        onRoom.set(otherwiseCall);
        return weight.get() < HUNGRY_BELOW || !open;
    }

    /** The next parcel, if there is one and its bytes are there. */
    public @Nullable Parcel peek() {
        Parcel next = parcels.peek();
        return next != null && next.isReady() ? next : null;
    }

    /** Drops the parcel that {@link #peek} gave. */
    public void remove() {
        Parcel parcel = parcels.remove();
        parcel.taken();
        if (weight.addAndGet(-parcel.weight()) < HUNGRY_BELOW / 2) {
            callProducer();
        }
    }

    void close() {
        open = false;
        parcels.clear();
        callProducer();
    }

    private void callProducer() {
        Runnable waiting = onRoom.getAndSet(null);
        if (waiting != null) {
            waiting.run();
        }
    }
}
