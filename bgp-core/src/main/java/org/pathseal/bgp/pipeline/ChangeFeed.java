package org.pathseal.bgp.pipeline;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Ending;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Peer;
import org.pathseal.input.HeapShare;

/** Sessions coming and going and verdicts changing, for one reader. What the reader is too slow for is only counted. */
public final class ChangeFeed implements AutoCloseable {
    private static final int QUEUED = 20_000;

    /** A waiting change keeps its attributes or its NOTIFICATION alive, also once the table has dropped them. */
    private static final long QUEUED_OCTETS = HeapShare.part(16);

    /** Something that happened. */
    public sealed interface Change {}

    /** The ending is null for a session that came up. */
    public record OfSession(
            Instant time, Peer peer, @Nullable Ending ending) implements Change {}

    /** A new route has no earlier judgement. */
    public record OfRoute(Instant time, PathView path, PathWatcher.@Nullable Judgement before) implements Change {}

    private final BlockingQueue<Change> queue = new ArrayBlockingQueue<>(QUEUED);
    private final AtomicLong octets = new AtomicLong();
    private final AtomicLong missed = new AtomicLong();
    private final Listener listener = new Listener();
    private final Pipeline pipeline;
    private final Clock clock;
    private final Predicate<Peer> peers;
    private final Predicate<OfRoute> routes;

    /** Returns once it is listening. The filters run on the RIB thread. */
    public ChangeFeed(Pipeline pipeline, Clock clock, Predicate<Peer> peers, Predicate<OfRoute> routes) {
        this.pipeline = pipeline;
        this.clock = clock;
        this.peers = peers;
        this.routes = routes;
        pipeline.watch(listener).join();
    }

    /** Null if nothing happens in that time. */
    public @Nullable Change next(Duration wait) throws InterruptedException {
        Change change = queue.poll(wait.toNanos(), TimeUnit.NANOSECONDS);
        if (change != null) {
            octets.addAndGet(-octetsOf(change));
        }
        return change;
    }

    private static int octetsOf(Change change) {
        if (change instanceof OfRoute route) {
            return Inspector.octetsOf(route.path());
        }
        Ending ending = ((OfSession) change).ending();
        return ending == null ? 0 : ending.notification().length;
    }

    /** Queues a change, unless one of so many parts of the queue is full. */
    private void offer(Change change, int parts) {
        if (queue.size() < QUEUED / parts && octets.get() < QUEUED_OCTETS / parts && queue.offer(change)) {
            octets.addAndGet(octetsOf(change));
        } else {
            missed.incrementAndGet();
        }
    }

    /** How many changes were left out since the last call. */
    public long takeMissed() {
        return missed.getAndSet(0);
    }

    @Override
    public void close() {
        pipeline.unwatch(listener);
    }

    private final class Listener implements SessionWatcher, PathWatcher {
        @Override
        public void up(Session session) {
            changed(session.peer(), null);
        }

        @Override
        public void down(Session session) {
            changed(session.peer(), session.ending());
        }

        private void changed(Peer peer, @Nullable Ending ending) {
            if (peers.test(peer)) {
                offer(new OfSession(clock.instant(), peer, ending), 1);
            }
        }

        /** Routes leave half the queue to sessions, which matter more. */
        @Override
        public void judged(Rib rib, int path, @Nullable Judgement before) {
            if (peers.test(rib.sender(path).peer())) {
                OfRoute change =
                        new OfRoute(clock.instant(), PathView.of(rib, path, rib.attributes(path), false), before);
                if (routes.test(change)) {
                    offer(change, 2);
                }
            }
        }
    }
}
