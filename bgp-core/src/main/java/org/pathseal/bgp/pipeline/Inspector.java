package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Delivery;
import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.rib.Decision;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/**
 * Reads the tables for people and scripts. The RIB thread only ever copies a slice; sorting and writing happen on the
 * caller's thread, which these methods block. A caller that stops asking holds nothing.
 */
public final class Inspector {
    private static final int PREFIXES_PER_SCAN = 16 * Exporter.SLICE;
    private static final int PREFIXES_PER_PAGE = 512;
    private static final int PATHS_PER_PAGE = 2048;

    /** A page keeps its attributes alive while its reader is slow, and those that are sent are copies for each prefix. */
    private static final int OCTETS_PER_PAGE = 2 << 20;

    private static final int YIELD_MILLIS = 20;

    /** What tells one path of a prefix from the others. */
    private record PathKey(IpAddress neighbor, int pathId) {
        static PathKey of(PathView path) {
            return new PathKey(path.peer().address(), path.pathId());
        }
    }

    private final Pipeline pipeline;
    private final boolean yields;

    public Inspector(Pipeline pipeline) {
        this(pipeline, false);
    }

    private Inspector(Pipeline pipeline, boolean yields) {
        this.pipeline = pipeline;
        this.yields = yields;
    }

    /** For readers other than the operator: while routing has work, it takes a slice only every few milliseconds. */
    public Inspector yielding() {
        return new Inspector(pipeline, true);
    }

    /** An interrupt ends the wait, since a pipeline that was closed never answers. */
    <T> T ask(Function<Engine, T> query) {
        for (int waited = 0; yields && waited < YIELD_MILLIS && pipeline.isBusy(); waited++) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
        try {
            return pipeline.ask(query).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        }
    }

    public Census census() {
        return ask(Census::take);
    }

    public Explanation explain(Prefix prefix, @Nullable IpAddress receiver) {
        return explain(prefix, receiver, Integer.MAX_VALUE);
    }

    /** Only so many paths, the best first. */
    public Explanation explain(Prefix prefix, @Nullable IpAddress receiver, int maxPaths) {
        return ask(engine -> Explanation.of(engine, prefix, sessionOf(engine, receiver), maxPaths));
    }

    /** The longest prefix with a path that covers the address. */
    public Optional<Prefix> longestMatch(IpAddress address) {
        return ask(engine -> {
            Rib rib = engine.table(address.family()).rib();
            return IntStream.iterate(address.family().bits(), length -> length >= 0, length -> length - 1)
                    .mapToObj(length -> Prefix.of(address, length))
                    .filter(prefix -> rib.idOf(prefix) != Rib.NONE && rib.firstPath(rib.idOf(prefix)) != Rib.NONE)
                    .findFirst();
        });
    }

    /**
     * Gives pages of paths in prefix order, some of them empty. A prefix spans pages only if its paths alone are too large
     * for one. A reader that has had enough throws.
     */
    public void routes(RouteQuery query, Consumer<List<PathView>> reader) {
        Prefix within = query.within();
        for (Family family : Family.ALL) {
            if (within != null && within.family() != family) {
                continue;
            }
            List<Prefix> prefixes = within != null && query.exact() ? List.of(within) : sortedPrefixes(family, query);
            Set<PathKey> given = new HashSet<>();
            for (int from = 0; from < prefixes.size(); ) {
                List<Prefix> page =
                        List.copyOf(prefixes.subList(from, Math.min(prefixes.size(), from + PREFIXES_PER_PAGE)));
                List<PathView> paths = new ArrayList<>();
                from += ask(engine -> read(engine, page, query, given, paths));
                reader.accept(paths);
            }
        }
    }

    private List<Prefix> sortedPrefixes(Family family, RouteQuery query) {
        PackedPrefixes found = new PackedPrefixes(family);
        IpAddress from = query.from();
        if (from == null) {
            for (int next = 1; next > 0; ) {
                int start = next;
                next = ask(engine -> scan(engine.table(family).rib(), start, query, found));
            }
        } else {
            Job walk = ask(engine -> walkOf(
                    engine.table(family).rib(), engine.importer().inbounds().get(from), query, found));
            for (boolean done = false; !done; ) {
                done = ask(engine -> walk.step());
            }
        }
        found.sortDistinct();
        return found;
    }

    /** One neighbour's routes cost no look at the others'. */
    private static Job walkOf(Rib rib, @Nullable Inbound from, RouteQuery query, PackedPrefixes found) {
        Prefix within = query.within();
        return from == null
                ? () -> true
                : new SourceWalk(
                        rib,
                        from.source(rib.family()),
                        PREFIXES_PER_SCAN,
                        paths -> paths.intStream()
                                .mapToObj(path -> rib.prefix(rib.prefixIdOf(path)))
                                .filter(prefix -> within == null || within.covers(prefix))
                                .forEach(found::add));
    }

    /** Returns the id at which to go on, or 0 at the end. */
    private static int scan(Rib rib, int start, RouteQuery query, PackedPrefixes found) {
        int end = Math.min(rib.prefixIdLimit(), start + PREFIXES_PER_SCAN);
        Prefix within = query.within();
        for (int id = start; id < end; id++) {
            if (rib.firstPath(id) != Rib.NONE && (within == null || within.covers(rib.prefix(id)))) {
                found.add(rib.prefix(id));
            }
        }
        return end < rib.prefixIdLimit() ? end : 0;
    }

    /**
     * Returns how many of the prefixes it has finished, which is fewer than all if they have many paths or large ones.
     *
     * @param given the paths of an unfinished prefix that earlier pages had
     */
    private static int read(
            Engine engine, List<Prefix> prefixes, RouteQuery query, Set<PathKey> given, List<PathView> page) {
        Decision decision = new Decision(engine.policies().router().asn());
        Session receiver = sessionOf(engine, query.to());
        int done = 0;
        long octets = 0;
        for (int looked = 0; done < prefixes.size() && looked < PATHS_PER_PAGE && octets < OCTETS_PER_PAGE; done++) {
            Prefix prefix = prefixes.get(done);
            Table table = engine.table(prefix.family());
            Rib rib = table.rib();
            int prefixId = rib.idOf(prefix);
            if (prefixId == Rib.NONE) {
                given.clear();
                continue;
            }
            Route[] routes = rib.routes(prefixId);
            int best = routes.length == 0
                    ? Rib.NONE
                    : decision.best(new ArrayList<>(List.of(routes))).id();
            Map<Integer, Attributes> sent = new HashMap<>();
            for (Delivery delivery :
                    receiver == null ? List.<Delivery>of() : table.exporter().deliveries(receiver, routes, false)) {
                Optional.ofNullable(
                                !query.withheld()
                                        ? delivery.attributes()
                                        : delivery.withheld() ? delivery.route().attributes() : null)
                        .ifPresent(attributes -> sent.put(delivery.route().id(), attributes));
            }
            int start = page.size();
            for (int path = rib.firstPath(prefixId); path != Rib.NONE; path = rib.nextPath(path)) {
                looked++;
                Attributes attributes = query.to() == null ? rib.attributes(path) : sent.get(path);
                if (attributes != null && isFrom(rib, path, query)) {
                    PathView view = PathView.of(rib, path, attributes, path == best);
                    if (query.filter().test(view) && (given.isEmpty() || !given.contains(PathKey.of(view)))) {
                        page.add(view);
                    }
                }
            }
            page.subList(start, page.size()).sort(PathView.BEST_FIRST);
            long before = octets;
            for (int at = start; at < page.size(); at++) {
                if (octets - before >= OCTETS_PER_PAGE) {
                    page.subList(at, page.size()).clear();
                    page.subList(start, at).forEach(path -> given.add(PathKey.of(path)));
                    return done;
                }
                octets += octetsOf(page.get(at));
            }
            given.clear();
        }
        return done;
    }

    /** The most octets of attributes that a copy of a path keeps alive. */
    static int octetsOf(PathView path) {
        return path.attributes().wire().length + path.received().wire().length;
    }

    private static boolean isFrom(Rib rib, int path, RouteQuery query) {
        return query.from() == null || rib.sender(path).peer().address().equals(query.from());
    }

    private static @Nullable Session sessionOf(Engine engine, @Nullable IpAddress address) {
        Inbound inbound = address == null ? null : engine.importer().inbounds().get(address);
        return inbound == null ? null : inbound.session;
    }
}
