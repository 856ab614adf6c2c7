package org.pathseal.bgp.pipeline;

import com.lmax.disruptor.EventTranslatorOneArg;
import com.lmax.disruptor.RingBuffer;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Puts events in the ring without ever blocking the caller. While the ring is full they wait here, in order and not yet
 * decoded; each session's share bounds how many.
 */
final class Inlet {
    private static final EventTranslatorOneArg<Stage.Slot, Event> FILL = (slot, sequence, event) -> slot.event = event;

    /** A prefix of one octet takes some seventy once it is decoded, and a run may be a whole extended message. */
    private static final int MAX_OCTETS = 512 << 10;

    private final RingBuffer<Stage.Slot> ring;
    private final Runnable wakeFirstStage;
    private final Queue<Event> waiting = new ArrayDeque<>();

    /** The undecoded size of each event in the ring, oldest first, and the sum of those. */
    private final IntArrayFIFOQueue admitted = new IntArrayFIFOQueue(128);

    private int octets;

    Inlet(RingBuffer<Stage.Slot> ring, Runnable wakeFirstStage) {
        this.ring = ring;
        this.wakeFirstStage = wakeFirstStage;
    }

    synchronized void publish(Event event) {
        waiting.add(event);
        admit();
    }

    synchronized void admit() {
        int before = waiting.size();
        for (long inRing = ring.getBufferSize() - ring.remainingCapacity(); admitted.size() > inRing; ) {
            octets -= admitted.dequeueInt();
        }
        while (!waiting.isEmpty() && octets < MAX_OCTETS && ring.tryPublishEvent(FILL, waiting.peek())) {
            int size = waiting.remove() instanceof Event.Updates updates ? updates.messages.length : 0;
            admitted.enqueue(size);
            octets += size;
        }
        if (waiting.size() < before) {
            wakeFirstStage.run();
        }
    }

    /** Events that the last stage has not finished. */
    synchronized long depth() {
        return waiting.size() + ring.getBufferSize() - ring.remainingCapacity();
    }
}
