package org.pathseal.bgp.rib;

import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** Gives the prefixes of one family small ids, through a chained hash table with no object for each. */
final class PrefixIndex {
    /** The first of the prefix's paths. */
    static final int HEAD = 0;
    /** How many lagging sessions still have to be told about it. */
    static final int PINS = 1;

    private static final int NEXT = 2;
    /** The length plus one, so that a free row is told by its zero. */
    private static final int LENGTH = 3;

    private static final int ADDRESS = 4;

    private final Family family;
    private final IntRows rows;
    private int[] buckets = new int[1 << 10];

    PrefixIndex(Family family) {
        this.family = family;
        this.rows = new IntRows(ADDRESS + family.bits() / 32);
    }

    IntRows rows() {
        return rows;
    }

    boolean isInUse(int id) {
        return rows.get(id, LENGTH) != 0;
    }

    Prefix prefix(int id) {
        return new Prefix(family, high(id), low(id), length(id));
    }

    int find(Prefix prefix) {
        int id = buckets[prefix.hashCode() & buckets.length - 1];
        while (id != IntRows.NONE
                && !(high(id) == prefix.high() && length(id) == prefix.length() && low(id) == prefix.low())) {
            id = rows.get(id, NEXT);
        }
        return id;
    }

    int findOrAdd(Prefix prefix) {
        int id = find(prefix);
        if (id != IntRows.NONE) {
            return id;
        }
        if (rows.size() >= buckets.length) {
            grow();
        }
        id = rows.allocate();
        rows.set(id, LENGTH, prefix.length() + 1);
        rows.set(id, ADDRESS, (int) (prefix.high() >>> 32));
        if (family == Family.IPV6) {
            rows.set(id, ADDRESS + 1, (int) prefix.high());
            rows.set(id, ADDRESS + 2, (int) (prefix.low() >>> 32));
            rows.set(id, ADDRESS + 3, (int) prefix.low());
        }
        link(id);
        return id;
    }

    void remove(int id) {
        int bucket = bucket(id);
        if (buckets[bucket] == id) {
            buckets[bucket] = rows.get(id, NEXT);
        } else {
            int previous = buckets[bucket];
            while (rows.get(previous, NEXT) != id) {
                previous = rows.get(previous, NEXT);
            }
            rows.set(previous, NEXT, rows.get(id, NEXT));
        }
        rows.release(id);
    }

    private void grow() {
        buckets = new int[buckets.length * 4];
        for (int id = 1; id < rows.limit(); id++) {
            if (isInUse(id)) {
                link(id);
            }
        }
    }

    private void link(int id) {
        int bucket = bucket(id);
        rows.set(id, NEXT, buckets[bucket]);
        buckets[bucket] = id;
    }

    private int bucket(int id) {
        return Prefix.hash(high(id), low(id), length(id)) & buckets.length - 1;
    }

    private int length(int id) {
        return rows.get(id, LENGTH) - 1;
    }

    private long high(int id) {
        return family == Family.IPV4 ? (long) rows.get(id, ADDRESS) << 32 : word(id, ADDRESS);
    }

    private long low(int id) {
        return family == Family.IPV4 ? 0 : word(id, ADDRESS + 2);
    }

    private long word(int id, int column) {
        return (long) rows.get(id, column) << 32 | Integer.toUnsignedLong(rows.get(id, column + 1));
    }
}
