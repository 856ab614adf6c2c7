package org.pathseal.rtr.files;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** Gathers the records of one export file. */
final class ExportRecords {
    static final long NEVER = Instant.MAX.getEpochSecond();

    private final long now;
    private final VrpTable.Builder vrps = new VrpTable.Builder();
    private final List<Aspa> aspas = new ArrayList<>();
    private final List<RouterKey> keys = new ArrayList<>();
    private int count;
    private int expired;
    private long nextExpiry = NEVER;

    ExportRecords(Instant now) {
        this.now = now.equals(Export.IGNORE_EXPIRES) ? Long.MIN_VALUE : now.getEpochSecond();
    }

    void add(Vrp vrp, long expires) {
        if (isCurrent(expires)) {
            vrps.add(vrp);
        }
    }

    void add(Aspa aspa, long expires) {
        if (isCurrent(expires)) {
            aspas.add(aspa);
        }
    }

    void add(RouterKey key, long expires) {
        if (isCurrent(expires)) {
            keys.add(key);
        }
    }

    Export finish() {
        RpkiData data = new RpkiData(vrps.build(), AspaTable.of(aspas), KeyTable.of(keys));
        return new Export(data, expired, now == Long.MIN_VALUE ? Instant.MAX : Instant.ofEpochSecond(nextExpiry));
    }

    private boolean isCurrent(long expires) {
        if (++count > RpkiData.MAX_RECORDS) {
            throw new BadInputException("more than the limit of " + RpkiData.MAX_RECORDS + " records");
        }
        if (expires <= now) {
            expired++;
            return false;
        }
        nextExpiry = Math.min(nextExpiry, expires);
        return true;
    }
}
