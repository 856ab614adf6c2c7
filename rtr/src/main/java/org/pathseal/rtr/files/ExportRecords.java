package org.pathseal.rtr.files;

import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.internal.Expiries;

/** Gathers the records of one export file. */
final class ExportRecords {
    private final long now;
    private final BiConsumer<Object, Provenance> observer;
    private final Expiries.Builder records = new Expiries.Builder();
    private final HeapShare heap = new HeapShare();
    private Optional<Instant> built = Optional.empty();
    private int count;
    private int expired;
    private long nextExpiry = Provenance.NEVER;

    ExportRecords(Instant now) {
        this(now, (key, provenance) -> {});
    }

    /** The observer is told of each current VRP, router key and ASPA customer. */
    ExportRecords(Instant now, BiConsumer<Object, Provenance> observer) {
        this.observer = observer;
        this.now = now.equals(Export.IGNORE_EXPIRES) ? Long.MIN_VALUE : now.getEpochSecond();
    }

    void add(Vrp vrp, Provenance provenance) {
        if (isCurrent(vrp, provenance)) {
            heap.take(RpkiData.HEAP_FOR_A_VRP);
            records.add(vrp, expiry(provenance));
        }
    }

    void add(Aspa aspa, Provenance provenance) {
        if (isCurrent(aspa.customer(), provenance)) {
            heap.take(RpkiData.HEAP_FOR_A_RECORD + 24L * aspa.providers().size());
            records.add(aspa, expiry(provenance));
        }
    }

    void add(RouterKey key, Provenance provenance) {
        if (isCurrent(key, provenance)) {
            heap.take(RpkiData.HEAP_FOR_A_RECORD + (long) key.spki().length);
            records.add(key, expiry(provenance));
        }
    }

    void builtAt(Instant time) {
        built = Optional.of(time);
    }

    private long expiry(Provenance provenance) {
        return now == Long.MIN_VALUE ? Provenance.NEVER : provenance.expires();
    }

    Export finish() {
        RpkiData data = records.data();
        return new Export(
                data,
                expired,
                now == Long.MIN_VALUE ? Instant.MAX : Instant.ofEpochSecond(nextExpiry),
                built,
                records.build(data));
    }

    private boolean isCurrent(Object key, Provenance provenance) {
        long expires = provenance.expires();
        if (++count > RpkiData.MAX_RECORDS) {
            throw new BadInputException("more than the limit of " + RpkiData.MAX_RECORDS + " records");
        }
        if (expires <= now) {
            expired++;
            return false;
        }
        nextExpiry = Math.min(nextExpiry, expires);
        observer.accept(key, provenance);
        return true;
    }
}
