package org.pathseal.bgp.pipeline;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Collection;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.values.Prefix;

/** Judges again the routes that a change of data touches, rejected ones too, without asking any neighbour (RFC 9324). */
final class Revalidation implements Job {
    /** Most prefixes only cost a look at the scope. */
    private static final int PREFIXES_PER_SLICE = 16 * Exporter.SLICE;

    private final Rib rib;
    private final Importer importer;
    private final Validators validators;
    private final Check check;
    private final Validator.Scope scope;
    private final @Nullable Iterator<Prefix> listed;
    private int nextPrefix = 1;
    private long revisited;
    private long octetsInSlice;

    Revalidation(Rib rib, Importer importer, Validators validators, Validator.Change change) {
        this.rib = rib;
        this.importer = importer;
        this.validators = validators;
        this.check = change.validator().check();
        this.scope = change.scope();
        this.listed = scope.listed().map(Collection::iterator).orElse(null);
    }

    long revisited() {
        return revisited;
    }

    @Override
    public boolean step() {
        // The newest data, not the change's own, so that an older job cannot undo a newer one.
        Validator validator = validators.of(check);
        IntList paths = touchedPaths(validator.isCryptographic() ? SIGNED_SLICE : Exporter.SLICE);
        importer.rejudge(validator, rib, paths);
        revisited += paths.size();
        return listed != null ? !listed.hasNext() : nextPrefix >= rib.prefixIdLimit();
    }

    private IntList touchedPaths(int enough) {
        IntArrayList paths = new IntArrayList();
        octetsInSlice = 0;
        if (listed != null) {
            for (int looks = 0; listed.hasNext() && looks < PREFIXES_PER_SLICE && hasRoom(paths, enough); looks++) {
                Prefix prefix = listed.next();
                if (prefix.family() == rib.family() && rib.idOf(prefix) != Rib.NONE) {
                    addTouched(rib.idOf(prefix), paths);
                }
            }
            return paths;
        }
        int end = Math.min(rib.prefixIdLimit(), nextPrefix + PREFIXES_PER_SLICE);
        for (; nextPrefix < end && hasRoom(paths, enough); nextPrefix++) {
            addTouched(nextPrefix, paths);
        }
        return paths;
    }

    private boolean hasRoom(IntList paths, int enough) {
        return paths.size() < enough && octetsInSlice < SLICE_OCTETS;
    }

    private void addTouched(int prefixId, IntArrayList paths) {
        int first = rib.firstPath(prefixId);
        if (first != Rib.NONE && scope.touches(rib.prefix(prefixId))) {
            for (int path = first; path != Rib.NONE; path = rib.nextPath(path)) {
                if (scope.touches(rib.received(path))) {
                    paths.add(path);
                    octetsInSlice += rib.received(path).wire().length;
                }
            }
        }
    }
}
