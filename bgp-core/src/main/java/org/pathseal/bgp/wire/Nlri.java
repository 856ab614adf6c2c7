package org.pathseal.bgp.wire;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** A prefix with its path identifier (RFC 7911), which is 0 without ADD-PATH. */
public record Nlri(Prefix prefix, int pathId) {
    public static Nlri of(Prefix prefix) {
        return new Nlri(prefix, 0);
    }

    /** Returns null if the field is syntactically incorrect (RFC 7606 section 5.3). */
    static @Nullable List<Nlri> readAll(Family family, boolean addPath, byte[] bytes, int from, int to) {
        if (from == to) {
            return List.of();
        }
        List<Nlri> all = new ArrayList<>(Math.min(16, 1 + (to - from) / 4));
        for (int at = from; at < to; ) {
            int lengthAt = addPath ? at + 4 : at;
            if (lengthAt >= to) {
                return null;
            }
            int length = Bytes.u8(bytes, lengthAt);
            int end = lengthAt + 1 + (length + 7) / 8;
            if (length > family.bits() || end > to) {
                return null;
            }
            all.add(new Nlri(Prefix.read(family, bytes, lengthAt + 1, length), addPath ? Bytes.i32(bytes, at) : 0));
            at = end;
        }
        return all;
    }
}
