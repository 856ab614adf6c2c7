package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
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

    private final Pipeline pipeline;

    public Inspector(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    public Census census() {
        return pipeline.ask(Census::take).join();
    }

    public Explanation explain(Prefix prefix, @Nullable IpAddress receiver) {
        return pipeline.ask(engine -> Explanation.of(engine, prefix, sessionOf(engine, receiver)))
                .join();
    }

    /** The longest prefix with a path that covers the address. */
    public Optional<Prefix> longestMatch(IpAddress address) {
        return pipeline.ask(engine -> {
                    Rib rib = engine.table(address.family()).rib();
                    return IntStream.iterate(address.family().bits(), length -> length >= 0, length -> length - 1)
                            .mapToObj(length -> Prefix.of(address, length))
                            .filter(prefix ->
                                    rib.idOf(prefix) != Rib.NONE && rib.firstPath(rib.idOf(prefix)) != Rib.NONE)
                            .findFirst();
                })
                .join();
    }

    /** Gives pages of paths in prefix order, some of them empty. A reader that has had enough throws. */
    public void routes(RouteQuery query, Consumer<List<PathView>> reader) {
        Prefix within = query.within();
        for (Family family : Family.ALL) {
            if (within != null && within.family() != family) {
                continue;
            }
            List<Prefix> prefixes = within != null && query.exact() ? List.of(within) : sortedPrefixes(family, query);
            for (int from = 0; from < prefixes.size(); from += PREFIXES_PER_PAGE) {
                List<Prefix> page =
                        List.copyOf(prefixes.subList(from, Math.min(prefixes.size(), from + PREFIXES_PER_PAGE)));
                reader.accept(pipeline.ask(engine -> read(engine, page, query)).join());
            }
        }
    }

    private List<Prefix> sortedPrefixes(Family family, RouteQuery query) {
        PackedPrefixes found = new PackedPrefixes(family);
        for (int next = 1; next > 0; ) {
            int start = next;
            next = pipeline.ask(engine -> scan(engine.table(family).rib(), start, query, found))
                    .join();
        }
        found.sortDistinct();
        return found;
    }

    /** Returns the id at which to go on, or 0 at the end. */
    private static int scan(Rib rib, int start, RouteQuery query, PackedPrefixes found) {
        int end = Math.min(rib.prefixIdLimit(), start + PREFIXES_PER_SCAN);
        Prefix within = query.within();
        for (int id = start; id < end; id++) {
            int path = rib.firstPath(id);
            while (path != Rib.NONE && !isFrom(rib, path, query)) {
                path = rib.nextPath(path);
            }
            if (path != Rib.NONE && (within == null || within.covers(rib.prefix(id)))) {
                found.add(rib.prefix(id));
            }
        }
        return end < rib.prefixIdLimit() ? end : 0;
    }

    private static List<PathView> read(Engine engine, List<Prefix> prefixes, RouteQuery query) {
        List<PathView> page = new ArrayList<>();
        Decision decision = new Decision(engine.router().asn());
        Session receiver = sessionOf(engine, query.to());
        for (Prefix prefix : prefixes) {
            Table table = engine.table(prefix.family());
            Rib rib = table.rib();
            int prefixId = rib.idOf(prefix);
            if (prefixId == Rib.NONE) {
                continue;
            }
            Route[] routes = rib.routes(prefixId);
            int best = routes.length == 0
                    ? Rib.NONE
                    : decision.best(new ArrayList<>(List.of(routes))).id();
            Map<Integer, Attributes> sent = new HashMap<>();
            for (Delivery delivery :
                    receiver == null ? List.<Delivery>of() : table.exporter().deliveries(receiver, routes, false)) {
                Optional.ofNullable(delivery.attributes())
                        .ifPresent(attributes -> sent.put(delivery.route().id(), attributes));
            }
            int start = page.size();
            for (int path = rib.firstPath(prefixId); path != Rib.NONE; path = rib.nextPath(path)) {
                Attributes attributes = query.to() == null ? rib.attributes(path) : sent.get(path);
                if (attributes != null && isFrom(rib, path, query)) {
                    page.add(PathView.of(rib, path, attributes, path == best));
                }
            }
            page.subList(start, page.size()).sort(PathView.BEST_FIRST);
        }
        page.removeIf(query.filter().negate());
        return page;
    }

    private static boolean isFrom(Rib rib, int path, RouteQuery query) {
        return query.from() == null || rib.sender(path).peer().address().equals(query.from());
    }

    private static @Nullable Session sessionOf(Engine engine, @Nullable IpAddress address) {
        Inbound inbound = address == null ? null : engine.importer().inbounds().get(address);
        return inbound == null ? null : inbound.session;
    }
}
