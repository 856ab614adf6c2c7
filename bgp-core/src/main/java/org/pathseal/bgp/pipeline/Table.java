package org.pathseal.bgp.pipeline;

import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.rib.Rib;

/** One family's routes and their export. */
record Table(Rib rib, Exporter exporter) {
    /** Keeps the record of changes small while a long run of them comes in. */
    void flushIfLarge() {
        if (rib.pendingChanges() >= Exporter.SLICE) {
            exporter.flush();
        }
    }
}
