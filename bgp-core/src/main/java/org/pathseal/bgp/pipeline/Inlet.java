package org.pathseal.bgp.pipeline;

import com.lmax.disruptor.EventTranslatorOneArg;
import com.lmax.disruptor.RingBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Puts events in the ring without ever blocking the caller. While the ring is full they wait here, in order and not yet
 * decoded; each session's share bounds how many.
 */
final class Inlet {
    private static final EventTranslatorOneArg<Stage.Slot, Event> FILL = (slot, sequence, event) -> slot.event = event;

    private final RingBuffer<Stage.Slot> ring;
    private final Runnable wakeFirstStage;
    private final Queue<Event> waiting = new ArrayDeque<>();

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
        while (!waiting.isEmpty() && ring.tryPublishEvent(FILL, waiting.peek())) {
            waiting.remove();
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
