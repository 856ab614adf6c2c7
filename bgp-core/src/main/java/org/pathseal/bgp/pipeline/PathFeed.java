package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Ending;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.input.HeapShare;

/**
 * Every session's routes before and after import policy, and then their changes, at the pace of one reader. A reader
 * that falls behind costs a few bits a path and misses the steps in between (RFC 7854 section 5).
 */
public final class PathFeed implements AutoCloseable {
    private static final int SLICE = 1024;
    private static final int MAX_WAITING = 1_000_000;

    /** The reader may write out the attributes for each route of a slice, however many share them. */
    private static final int SLICE_OCTETS = 1 << 20;

    /** The feeds that are open have equal parts of this for what waits. */
    private static final long WAITING_HEAP = HeapShare.part(4);

    private static final Set<PathFeed> OPEN = ConcurrentHashMap.newKeySet();
    private static final int HEAP_FOR_AN_ITEM = 112;
    private static final int HEAP_FOR_A_SESSION = 4096;

    /** What the reader is told, in an order in which it can be applied. */
    public sealed interface Item {}

    /** The session's routes follow. */
    public record Up(Session session) implements Item {}

    /** Its routes go with it, without a word. */
    public record Down(Session session) implements Item {}

    /** A withdrawal has no attributes, and no time. */
    public record Route(
            Session session,
            boolean afterPolicy,
            Nlri nlri,
            @Nullable Attributes attributes,
            long epochSecond) implements Item {}

    /** All routes that the session had sent in this family have been given. */
    public record EndOfRib(Session session, Family family) implements Item {}

    /** One family, before or after policy. */
    private static final class View {
        final Rib rib;
        final boolean afterPolicy;
        final BitSet dirty = new BitSet();
        final BitSet told = new BitSet();
        int cursor;

        View(Rib rib, boolean afterPolicy) {
            this.rib = rib;
            this.afterPolicy = afterPolicy;
        }
    }

    private final Pipeline pipeline;
    private final Runnable onOverrun;
    private final Listener listener = new Listener();
    private final Semaphore news = new Semaphore(1);

    // The RIB thread owns the rest.
    private final List<View> views = new ArrayList<>();
    private final Map<IpAddress, Inbound> live = new HashMap<>();
    private final Queue<Item> waiting = new ArrayDeque<>();
    private final List<EndOfRib> endsAfterNextSweep = new ArrayList<>();
    private final List<EndOfRib> endsAfterThisSweep = new ArrayList<>();
    private Map<IpAddress, Inbound> inbounds = Map.of();
    private long waitingHeap;
    private int sweeping;
    private boolean readerIsAwake = true;
    private boolean overrun;

    /** The callback runs on the RIB thread if the reader is so slow that even the withdrawals cannot be kept. It must then start again. */
    public PathFeed(Pipeline pipeline, boolean beforePolicy, boolean afterPolicy, Runnable onOverrun) {
        this.onOverrun = onOverrun;
        this.pipeline = pipeline;
        OPEN.add(this);
        pipeline.ask(engine -> start(engine, beforePolicy, afterPolicy));
    }

    private boolean start(Engine engine, boolean beforePolicy, boolean afterPolicy) {
        for (Family family : Family.ALL) {
            if (beforePolicy) {
                views.add(new View(engine.table(family).rib(), false));
            }
            if (afterPolicy) {
                views.add(new View(engine.table(family).rib(), true));
            }
        }
        views.forEach(view -> view.dirty.set(1, view.rib.pathIdLimit()));
        inbounds = engine.importer().inbounds();
        for (Inbound from : inbounds.values()) {
            Session session = from.session;
            if (session != null) {
                listener.up(session);
                // RFC 7854 section 3.3 wants a marker for each peer, also one that sends none of its own.
                session.negotiated()
                        .families()
                        .forEach(family -> endsAfterThisSweep.add(new EndOfRib(session, family)));
            }
        }
        engine.watchers().add(listener);
        return true;
    }

    /** The next items, which may be none although more follow. If nothing is new, it waits up to this long first. */
    public List<Item> next(Duration wait) throws InterruptedException {
        return news.tryAcquire(wait.toNanos(), TimeUnit.NANOSECONDS)
                ? new Inspector(pipeline).yielding().ask(engine -> slice())
                : List.of();
    }

    private List<Item> slice() {
        if (overrun) {
            return List.of();
        }
        List<Item> items = new ArrayList<>();
        int octets = 0;
        while (!waiting.isEmpty() && items.size() < SLICE && octets < SLICE_OCTETS) {
            int heap = heapFor(waiting.element());
            waitingHeap -= heap;
            octets += heap;
            items.add(waiting.remove());
        }
        for (int looks = items.size(); looks < SLICE && octets < SLICE_OCTETS && sweeping < views.size(); looks++) {
            View view = views.get(sweeping);
            int path = view.dirty.nextSetBit(view.cursor);
            view.cursor = path + 1;
            if (path < 0) {
                sweeping++;
            } else {
                octets += report(view, path, items);
            }
        }
        if (sweeping == views.size()) {
            sweeping = 0;
            items.addAll(endsAfterThisSweep);
            endsAfterThisSweep.clear();
            endsAfterThisSweep.addAll(endsAfterNextSweep);
            endsAfterNextSweep.clear();
        }
        readerIsAwake = false;
        if (!waiting.isEmpty()
                || !endsAfterThisSweep.isEmpty()
                || views.stream().anyMatch(view -> !view.dirty.isEmpty())) {
            wake();
        }
        return items;
    }

    /**
     * Returns the octets of the attributes that it has added. A stale route belongs to an earlier session, unless it was
     * told in this one before a refresh began.
     */
    private int report(View view, int path, List<Item> items) {
        view.dirty.clear(path);
        Rib rib = view.rib;
        Session session = rib.exists(path) ? sessionOf(rib, path) : null;
        boolean told = view.told.get(path);
        if (session == null || (rib.isStale(path) && !told)) {
            return 0;
        }
        boolean present = !view.afterPolicy || rib.isAccepted(path);
        view.told.set(path, present);
        if (present) {
            Attributes attributes = view.afterPolicy ? rib.attributes(path) : rib.received(path);
            items.add(new Route(session, view.afterPolicy, nlri(rib, path), attributes, rib.since(path)));
            return attributes.wire().length;
        }
        if (told) {
            items.add(new Route(session, true, nlri(rib, path), null, 0));
        }
        return 0;
    }

    private @Nullable Session sessionOf(Rib rib, int path) {
        Inbound from = live.get(rib.sender(path).peer().address());
        return from == null ? null : from.session;
    }

    private static Nlri nlri(Rib rib, int path) {
        return new Nlri(rib.prefix(rib.prefixIdOf(path)), rib.pathId(path));
    }

    private static int heapFor(Item item) {
        if (item instanceof Down down) {
            Ending ending = down.session().ending();
            return HEAP_FOR_A_SESSION + (ending == null ? 0 : ending.notification().length);
        }
        return HEAP_FOR_AN_ITEM;
    }

    private void enqueue(Item item) {
        if (!overrun && (waiting.size() == MAX_WAITING || waitingHeap * OPEN.size() > WAITING_HEAP)) {
            overrun = true;
            waiting.clear();
            onOverrun.run();
        }
        if (!overrun) {
            waiting.add(item);
            waitingHeap += heapFor(item);
            wake();
        }
    }

    private void wake() {
        if (!readerIsAwake) {
            readerIsAwake = true;
            news.release();
        }
    }

    @Override
    public void close() {
        OPEN.remove(this);
        pipeline.unwatch(listener);
    }

    private final class Listener implements SessionWatcher, PathWatcher {
        @Override
        public void up(Session session) {
            live.put(
                    session.peer().address(),
                    requireNonNull(inbounds.get(session.peer().address())));
            enqueue(new Up(session));
        }

        @Override
        public void endOfRib(Session session, Family family) {
            EndOfRib end = new EndOfRib(session, family);
            if (!endsAfterNextSweep.contains(end)) {
                endsAfterNextSweep.add(end);
            }
            wake();
        }

        @Override
        public void down(Session session) {
            Inbound from = requireNonNull(live.remove(session.peer().address()));
            for (View view : views) {
                for (int path : view.rib.pathsOf(from.source(view.rib.family()))) {
                    view.told.clear(path);
                }
            }
            endsAfterThisSweep.removeIf(end -> end.session().equals(session));
            endsAfterNextSweep.removeIf(end -> end.session().equals(session));
            enqueue(new Down(session));
        }

        @Override
        public void announced(Rib rib, int path) {
            mark(rib, path, true);
        }

        @Override
        public void judged(Rib rib, int path, @Nullable Judgement before) {
            mark(rib, path, false);
        }

        private void mark(Rib rib, int path, boolean beforePolicyToo) {
            for (View view : views) {
                if (view.rib.equals(rib) && (beforePolicyToo || view.afterPolicy)) {
                    view.dirty.set(path);
                }
            }
            wake();
        }

        @Override
        public void removing(Rib rib, int path) {
            for (View view : views) {
                if (view.rib.equals(rib) && view.told.get(path)) {
                    view.told.clear(path);
                    enqueue(new Route(
                            requireNonNull(sessionOf(rib, path)), view.afterPolicy, nlri(rib, path), null, 0));
                }
            }
        }
    }
}
