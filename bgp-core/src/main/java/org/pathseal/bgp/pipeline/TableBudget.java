package org.pathseal.bgp.pipeline;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Relation;
import org.pathseal.input.HeapShare;

/**
 * Keeps the tables inside the heap. A prefix limit counts routes and not their size, and may not be set at all, so one
 * neighbour could otherwise end the process and with it every session. Runs on the RIB thread.
 */
final class TableBudget {
    /** The rest is for RPKI data, output, readers and the collector. */
    private static final long OCTETS = Runtime.getRuntime().maxMemory() / 10 * 6;

    private final List<Table> tables;
    private final Collection<Inbound> inbounds;
    private long nextLookAt = OCTETS;

    TableBudget(List<Table> tables, Collection<Inbound> inbounds) {
        this.tables = tables;
        this.inbounds = inbounds;
    }

    /** The neighbour whose routes must go because the tables are too large and it holds most of them, or null. */
    @Nullable
    Inbound largestIfExceeded() {
        long used = 0;
        for (int i = 0; i < tables.size(); i++) {
            used += tables.get(i).rib().octets();
        }
        if (used <= nextLookAt) {
            nextLookAt = used <= OCTETS ? OCTETS : nextLookAt;
            return null;
        }
        // A look goes through every path, and the routes of the neighbour that it finds take a while to go.
        nextLookAt = used + OCTETS / 32;
        Inbound largest = null;
        long most = 0;
        for (Inbound from : inbounds) {
            long held = tables.stream()
                    .mapToLong(table ->
                            table.rib().octetsOf(from.source(table.rib().family())))
                    .sum();
            if (from.condemned) {
                used -= held;
            } else if (held > most && from.peer().relation() != Relation.LOCAL) {
                largest = from;
                most = held;
            }
        }
        return used > OCTETS ? largest : null;
    }

    static String cause() {
        return "it has the largest part of a table that is " + HeapShare.refusal();
    }
}
