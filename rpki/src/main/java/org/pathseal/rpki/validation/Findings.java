package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Roa;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Provenance;

/** Gathers one trust anchor's records and problems, from any thread. */
final class Findings {
    private static final int MAX_LISTED = 1000;
    private static final int MAX_REASON = 500;

    private final String anchor;
    private final BiConsumer<Object, Provenance> provenance;
    private final VrpTable.Builder vrps = new VrpTable.Builder();
    private final List<Aspa> aspas = new ArrayList<>();
    private final List<RouterKey> keys = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();
    private long objects;
    private long rejections;
    private long warnings;
    private boolean lostPoint;

    Findings(String anchor, BiConsumer<Object, Provenance> provenance) {
        this.anchor = anchor;
        this.provenance = provenance;
    }

    synchronized void add(Roa roa, Instant expires) {
        for (Vrp vrp : roa.vrps()) {
            vrps.add(vrp);
            note(vrp, expires);
        }
    }

    synchronized void add(Aspa aspa, Instant expires) {
        aspas.add(aspa);
        note(aspa.customer(), expires);
    }

    synchronized void add(RouterKey key, Instant expires) {
        keys.add(key);
        note(key, expires);
    }

    private void note(Object key, Instant expires) {
        provenance.accept(key, new Provenance(expires.getEpochSecond(), anchor));
    }

    synchronized void count(int seen) {
        objects += seen;
    }

    synchronized void reject(Location uri, String reason) {
        list(++rejections, uri, true, reason);
    }

    synchronized void rejectPoint(Location manifest, String reason) {
        lostPoint = true;
        reject(manifest, reason);
    }

    synchronized void warn(Location uri, String reason) {
        list(++warnings, uri, false, reason);
    }

    private void list(long number, Location uri, boolean rejected, String reason) {
        if (number <= MAX_LISTED) {
            problems.add(new Problem(
                    uri.toString(),
                    rejected,
                    Text.printable(reason.substring(0, Math.min(reason.length(), MAX_REASON)))));
        }
    }

    /** An empty set is a success only if nothing was missing: routers that we serve would otherwise drop what they have. */
    synchronized AnchorResult finish(Instant now, Instant expires, Optional<Instant> rollsAt) {
        RpkiData data = new RpkiData(vrps.build(), AspaTable.of(aspas), KeyTable.of(keys));
        return result(
                data,
                lostPoint && data.size() == 0 ? "it gives no records, and a publication point is unusable" : "",
                now,
                expires,
                rollsAt);
    }

    /** A failure that says nothing about the records, so it has no time of expiry. */
    synchronized AnchorResult fail(String error, Instant now) {
        return result(RpkiData.EMPTY, Text.printable(error), now, Instant.EPOCH, Optional.empty());
    }

    private AnchorResult result(RpkiData data, String error, Instant now, Instant expires, Optional<Instant> rollsAt) {
        return new AnchorResult(
                anchor,
                data,
                error,
                now,
                expires,
                objects,
                rejections,
                warnings,
                problems.stream()
                        .sorted(Comparator.comparing(Problem::toString))
                        .toList(),
                rollsAt);
    }
}
