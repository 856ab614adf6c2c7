package org.pathseal.bgp.pipeline;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.values.Relation;
import org.pathseal.input.HeapShare;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the tables inside the heap. A prefix limit counts routes and not their size, and may not be set at all, so one
 * neighbour could otherwise end the process and with it every session. Runs on the RIB thread.
 */
final class TableBudget {
    private static final Logger LOG = LoggerFactory.getLogger(TableBudget.class);
    /** The rest is for RPKI data, output, readers and the collector. */
    private static final long OCTETS = HeapShare.part(10) * 6;

    private static final long STEP = OCTETS / 32;
    /** A route that takes no more than this is nothing unusual. */
    private static final int ORDINARY_OCTETS = 512;

    /** A few bloated routes are likelier to be the fault than a full table of ordinary ones, even if that takes more. */
    private static final Comparator<Holding> MOST_TO_BLAME_FIRST = Comparator.<Holding>comparingLong(
                    holding -> holding.excess() > STEP ? holding.excess() : 0)
            .thenComparingLong(Holding::octets)
            .reversed();

    /** What one neighbour's routes take, and how much of that is beyond what as many ordinary ones would. */
    private record Holding(Inbound from, long octets, long excess) {}

    private final List<Table> tables;
    private final Collection<Inbound> inbounds;
    private final Consumer<Inbound> evict;
    private long nextLookAt = OCTETS;
    private boolean warned;

    TableBudget(List<Table> tables, Collection<Inbound> inbounds, Consumer<Inbound> evict) {
        this.tables = tables;
        this.inbounds = inbounds;
        this.evict = evict;
    }

    /** Called whenever the tables may have grown. If they are too large, one neighbour's routes must go. */
    void enforce() {
        long used = 0;
        for (int i = 0; i < tables.size(); i++) {
            used += tables.get(i).rib().octets();
        }
        warnIfNear(used);
        if (used <= nextLookAt) {
            nextLookAt = Math.max(OCTETS, Math.min(nextLookAt, used + STEP));
            return;
        }
        // A look goes through every path, and the routes of the neighbours that it finds take a while to go.
        nextLookAt = used + STEP;
        List<Holding> holdings = inbounds.stream()
                .filter(from -> from.peer().relation() != Relation.LOCAL)
                .map(this::holding)
                .sorted(MOST_TO_BLAME_FIRST)
                .toList();
        long gaps = used - holdings.stream().mapToLong(Holding::octets).sum();
        long live = holdings.stream()
                .filter(holding -> !holding.from().evicted)
                .mapToLong(Holding::octets)
                .sum();
        for (Holding holding : holdings) {
            // Whoever left the gaps may be gone, and ordinary routes fill them again. So they count only against
            // bloated ones.
            if (!holding.from().evicted && live + (holding.excess() > STEP ? gaps : 0) > OCTETS) {
                live -= holding.octets();
                evict.accept(holding.from());
            }
        }
    }

    /** Ordinary growth must not cost a session without notice. */
    private void warnIfNear(long used) {
        if (!warned && used > OCTETS / 4 * 3) {
            LOG.warn(
                    "the routes take {} of the {} MiB that they may; past that a neighbor is closed. -Xmx in PATHSEAL_JAVA_OPTS raises it",
                    used >> 20,
                    OCTETS >> 20);
        }
        warned = used > (warned ? OCTETS / 2 : OCTETS / 4 * 3);
    }

    private Holding holding(Inbound from) {
        long octets = 0;
        long routes = 0;
        for (Table table : tables) {
            Source source = from.source(table.rib().family());
            octets += table.rib().octetsOf(source);
            routes += source.received();
        }
        return new Holding(from, octets, octets - routes * ORDINARY_OCTETS);
    }
}
