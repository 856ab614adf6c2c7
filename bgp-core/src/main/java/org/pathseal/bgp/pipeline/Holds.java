package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;

/** The reasons, in words that people can read, for which new sessions are sent no routes. */
final class Holds {
    static final String RELOAD = "a reload is in progress";

    private final List<String> reasons = new ArrayList<>();
    private final List<Table> tables;
    private final Jobs jobs;

    Holds(List<Table> tables, Jobs jobs) {
        this.tables = tables;
        this.jobs = jobs;
    }

    void add(String reason) {
        reasons.add(reason);
        tables.forEach(table -> table.exporter().setHeld(true));
    }

    /** Takes effect once the routes have been judged by everything that arrived before. */
    void release(String reason) {
        jobs.allPresent().thenRun(() -> {
            if (reasons.remove(reason) && reasons.isEmpty()) {
                tables.forEach(table -> table.exporter().setHeld(false));
            }
        });
    }

    List<String> all() {
        return reasons.stream().distinct().toList();
    }

    /** A reload's hold passes by itself, and is no reason to think the daemon unready. */
    List<String> lasting() {
        return all().stream().filter(reason -> !reason.equals(RELOAD)).toList();
    }
}
