package org.pathseal.rtr;

import java.util.List;
import java.util.function.Function;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Slurm;

/**
 * The union of the sources' data, with the local exceptions applied. When the same sources deliver again, only the VRPs that
 * came or went in one of them are looked at, and tables that no source changed stay the same objects. One thread uses it.
 */
final class Merger {
    private List<RpkiData> parts = List.of();
    private List<Slurm> exceptions = List.of();
    private RpkiData merged = RpkiData.NONE;

    /** Works the result out from nothing. */
    static RpkiData mergeAll(List<RpkiData> parts, List<Slurm> exceptions, boolean keysArePartial) {
        RpkiData all = Slurm.apply(exceptions, parts.stream().reduce(RpkiData.EMPTY, RpkiData::union));
        return keysArePartial ? new RpkiData(all.vrps(), all.aspas(), all.keys().asPartial()) : all;
    }

    /** Tables are immutable and compare by identity, so this returns the last result itself if no source has a new one. */
    RpkiData merge(List<RpkiData> nextParts, List<Slurm> nextExceptions, boolean keysArePartial) {
        boolean sameSources = nextParts.size() == parts.size()
                && nextExceptions.equals(exceptions)
                && keysArePartial == merged.keys().isPartial();
        if (!sameSources) {
            merged = mergeAll(nextParts, nextExceptions, keysArePartial);
        } else if (!nextParts.equals(parts)) {
            // A source that stands alone is its own union, and a copy would only take memory.
            merged = parts.size() == 1 && exceptions.isEmpty()
                    ? mergeAll(nextParts, exceptions, keysArePartial)
                    : amended(nextParts, keysArePartial);
        }
        parts = nextParts;
        exceptions = nextExceptions;
        return merged;
    }

    private RpkiData amended(List<RpkiData> next, boolean keysArePartial) {
        VrpTable touched = touchedVrps(next);
        boolean newAspas = differ(next, RpkiData::aspas);
        boolean newKeys = differ(next, RpkiData::keys);
        RpkiData fresh = mergeAll(
                next.stream()
                        .map(part -> new RpkiData(
                                touched.minus(touched.minus(part.vrps())),
                                newAspas ? part.aspas() : AspaTable.EMPTY,
                                newKeys ? part.keys() : KeyTable.EMPTY))
                        .toList(),
                exceptions,
                keysArePartial);
        return new RpkiData(
                merged.vrps().minus(touched.minus(fresh.vrps())).union(fresh.vrps()),
                newAspas ? fresh.aspas() : merged.aspas(),
                newKeys ? fresh.keys() : merged.keys());
    }

    private VrpTable touchedVrps(List<RpkiData> next) {
        VrpTable touched = VrpTable.EMPTY;
        for (int i = 0; i < parts.size(); i++) {
            VrpTable before = parts.get(i).vrps();
            VrpTable after = next.get(i).vrps();
            touched = touched.union(before.minus(after)).union(after.minus(before));
        }
        return touched;
    }

    private boolean differ(List<RpkiData> next, Function<RpkiData, Object> table) {
        return !parts.stream()
                .map(table)
                .toList()
                .equals(next.stream().map(table).toList());
    }
}
