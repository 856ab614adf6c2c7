package org.pathseal.drafts.dns;

import java.time.Instant;
import java.util.Optional;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Prefix;

/**
 * A Secure Route Origin record (section 6).
 *
 * @param limit the longest prefix that it speaks for, or 0 for that of its name
 */
record Sro(int origin, int limit, Instant activation) {
    static final int TYPE = 65401;
    static final int RLOCK_TYPE = 65400;

    private static final int OCTETS = 10;

    /** One of another length, or with flags, is as if it were not there. */
    static Optional<Sro> read(byte[] data) {
        return data.length != OCTETS || data[4] != 0
                ? Optional.empty()
                : Optional.of(new Sro(Bytes.i32(data, 0), Bytes.u8(data, 5), time(data, 6)));
    }

    /** The activation time of an RLOCK record (section 5.1). */
    static Optional<Instant> readLock(byte[] data) {
        return data.length == 0
                ? Optional.of(Instant.EPOCH)
                : data.length == 4 ? Optional.of(time(data, 0)) : Optional.empty();
    }

    private static Instant time(byte[] data, int at) {
        return Instant.ofEpochSecond(Integer.toUnsignedLong(Bytes.i32(data, at)));
    }

    byte[] encode() {
        return new ByteSink()
                .i32(origin)
                .u8(0)
                .u8(limit)
                .i32((int) activation.getEpochSecond())
                .toBytes();
    }

    boolean reaches(Prefix prefix) {
        return limit == 0
                || (prefix.length() <= limit && limit <= prefix.family().bits());
    }
}
