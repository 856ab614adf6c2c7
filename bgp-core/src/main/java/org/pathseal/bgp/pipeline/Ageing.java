package org.pathseal.bgp.pipeline;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.session.SessionListener.Aging;

/** Drops a source's stale routes, or makes them long-lived. Requests that come meanwhile share one further pass. */
final class Ageing implements Job {
    private final Rib rib;
    private final Source source;
    private final Importer importer;
    /** Paths of earlier generations than these are dropped, or else marked. */
    private int dropBefore;

    private int longLivedBefore;
    private boolean anotherPass;
    private @Nullable Job pass;

    Ageing(Rib rib, Source source, Importer importer) {
        this.rib = rib;
        this.source = source;
        this.importer = importer;
    }

    void request(Aging step) {
        if (step == Aging.DROP) {
            dropBefore = source.generation();
        } else {
            longLivedBefore = source.generation();
        }
        anotherPass = true;
    }

    @Override
    public boolean step() {
        if (pass == null) {
            pass = new SourceWalk(
                    rib, source, Exporter.SLICE, paths -> paths.intStream().forEach(this::age));
            anotherPass = false;
        }
        if (pass.step()) {
            pass = null;
        }
        return pass == null && !anotherPass;
    }

    private void age(int path) {
        if (rib.generation(path) < dropBefore) {
            rib.remove(path);
        } else if (rib.generation(path) < longLivedBefore && !rib.isLongLived(path)) {
            rib.markLongLived(path);
            importer.reimport(rib, path, rib.sender(path), rib.verdicts(path));
        }
    }
}
