package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One thread that follows the ring behind another. It polls and parks, because Disruptor's own processors spin while
 * they wait for the stage before them.
 */
final class Stage {
    /** A stage hands on what it has after this many events, so that the stages overlap. */
    private static final int BATCH = 16;

    /** What a stage does. All calls are on its thread. */
    interface Work {
        void handle(Event event);

        /** Called before the handled events pass to the next stage. */
        default void endOfBatch() {}

        /** Does a slice of work that is not in the ring. Returns false if there was none. */
        default boolean background(boolean ringIsBusy) {
            return false;
        }
    }

    /** A place in the ring. */
    static final class Slot {
        @Nullable
        Event event;
    }

    private final EventPoller<Slot> poller;
    private final Work work;
    private final Thread thread;
    private Runnable wakeNext = () -> {};
    private boolean last;
    private volatile boolean running = true;
    private int inBatch;

    Stage(String name, RingBuffer<Slot> ring, @Nullable Stage previous, Work work) {
        this.poller = previous == null ? ring.newPoller() : ring.newPoller(previous.poller.getSequence());
        this.work = work;
        this.thread = new Thread(this::run, name);
        thread.setDaemon(true);
        if (previous != null) {
            previous.wakeNext = this::wake;
        }
    }

    /** Makes this the stage that frees the slots, and returns how far it has got. */
    Sequence endRing(Runnable onRoom) {
        last = true;
        wakeNext = onRoom;
        return poller.getSequence();
    }

    void start(Consumer<Throwable> onDeath) {
        thread.setUncaughtExceptionHandler((dead, cause) -> {
            // A stage that is told to stop may still find its thread pools gone.
            if (running) {
                onDeath.accept(cause);
            }
        });
        thread.start();
    }

    void wake() {
        LockSupport.unpark(thread);
    }

    void stop() {
        running = false;
        wake();
    }

    private void run() {
        EventPoller.Handler<Slot> handler = this::handle;
        while (running) {
            boolean handled;
            try {
                handled = poller.poll(handler) == EventPoller.PollState.PROCESSING;
            } catch (Exception e) {
                // Faults of a route or a session are caught nearer to them. This one may have damaged the table.
                throw new IllegalStateException(thread.getName() + " failed", e);
            }
            if (handled) {
                wakeNext.run();
            }
            if (!work.background(handled) && !handled) {
                LockSupport.park(this);
            }
        }
    }

    private boolean handle(Slot slot, long sequence, boolean endOfAvailable) {
        work.handle(requireNonNull(slot.event));
        if (last) {
            slot.event = null;
        }
        if (!endOfAvailable && ++inBatch < BATCH) {
            return true;
        }
        inBatch = 0;
        work.endOfBatch();
        return false;
    }
}
