package org.pathseal.drafts.dns;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;

/** What to put in a reverse zone for a prefix, in the form for unknown types (RFC 3597) that any server reads. */
public final class ZoneLines {
    private ZoneLines() {}

    /** A limit of 0 allows just the prefix, and the epoch means at once. */
    public static List<String> of(Prefix prefix, List<Integer> origins, int limit, Instant activation) {
        Cursor.require(
                limit == 0
                        || (limit >= prefix.length() && limit <= prefix.family().bits()),
                "the limit must be from " + prefix.length() + " to "
                        + prefix.family().bits());
        Cursor.require(
                activation.getEpochSecond() >>> Integer.SIZE == 0, "the activation time must be from 1970 to 2105");
        List<String> lines = new ArrayList<>();
        for (String name : CidrNames.upTo(prefix, limit)) {
            origins.forEach(origin -> lines.add(line(name, Sro.TYPE, new Sro(origin, limit, activation).encode())
                    + " ; SRO " + Asn.format(origin)));
        }
        lines.add("; RLOCK makes every other route in the zone invalid. It belongs at the zone's apex:");
        lines.add("; "
                + line(
                        CidrNames.apex(prefix),
                        Sro.RLOCK_TYPE,
                        activation.equals(Instant.EPOCH)
                                ? Bytes.EMPTY
                                : Bytes.ofInt((int) activation.getEpochSecond())));
        return lines;
    }

    private static String line(String name, int type, byte[] data) {
        return (name + " IN TYPE" + type + " \\# " + data.length + " "
                        + HexFormat.of().formatHex(data))
                .strip();
    }
}
