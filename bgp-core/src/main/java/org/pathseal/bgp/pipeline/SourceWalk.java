package org.pathseal.bgp.pipeline;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Source;

/** Visits the paths that one source had when the walk began and still has, at a cost of that source's routes alone. */
final class SourceWalk implements Job {
    private final Rib rib;
    private final Source source;
    private final int slice;
    private final Consumer<IntList> visit;
    private int @Nullable [] paths;
    private int next;

    SourceWalk(Rib rib, Source source, int slice, Consumer<IntList> visit) {
        this.rib = rib;
        this.source = source;
        this.slice = slice;
        this.visit = visit;
    }

    @Override
    public boolean step() {
        if (paths == null) {
            paths = rib.pathsOf(source);
        }
        IntArrayList present = new IntArrayList();
        int octets = 0;
        for (int end = Math.min(paths.length, next + slice); next < end && octets < SLICE_OCTETS; next++) {
            if (rib.isFrom(paths[next], source)) {
                present.add(paths[next]);
                octets += rib.received(paths[next]).wire().length;
            }
        }
        visit.accept(present);
        return next == paths.length;
    }
}
