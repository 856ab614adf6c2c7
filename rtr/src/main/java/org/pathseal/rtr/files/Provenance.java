package org.pathseal.rtr.files;

import java.time.Instant;

/**
 * What an export says about a record.
 *
 * @param expires in seconds since 1970
 * @param anchor the name of its trust anchor, or empty
 */
public record Provenance(long expires, String anchor) {
    static final long NEVER = Instant.MAX.getEpochSecond();
    static final Provenance UNKNOWN = new Provenance(NEVER, "");

    public Provenance longerLived(Provenance other) {
        return other.expires > expires ? other : this;
    }
}
