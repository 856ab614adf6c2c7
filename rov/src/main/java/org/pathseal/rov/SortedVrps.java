package org.pathseal.rov;

import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/**
 * Some VRPs of one family in sorted columns: 20 octets each for IPv4 and 28 for IPv6. Every row links to the nearest
 * earlier row that covers it, so one binary search finds all that cover a route.
 */
final class SortedVrps {
    static final int NONE = -1;
    /** The address columns are stored with this bit flipped, so that signed order is address order. */
    private static final long SIGN = Long.MIN_VALUE;

    private final Family family;
    /** The address in one or two columns, then length, maximum length and AS in the last. */
    private final long[][] columns;

    /** The first and the last column, one step nearer for lookups. */
    private final long[] highs;

    private final long[] rest;
    private final int size;
    private final int[] parents;

    /** Takes over columns that are sorted and free of repeats. */
    private SortedVrps(Family family, long[][] columns) {
        this.family = family;
        this.columns = columns;
        this.highs = columns[0];
        this.rest = columns[columns.length - 1];
        this.size = rest.length;
        this.parents = new int[rest.length];

        for (int row = 0; row < rest.length; row++) {
            parents[row] = coveringFrom(row - 1, high(row), low(row), length(row));
        }
    }

    /** Collects rows in any order. */
    static final class Builder {
        private final Family family;
        private final long[][] columns;
        private int size;

        Builder(Family family) {
            this(family, new long[family == Family.IPV4 ? 2 : 3][16], 0);
        }

        private Builder(Family family, long[][] columns, int size) {
            this.family = family;
            this.columns = columns;
            this.size = size;
        }

        void add(Vrp vrp) {
            for (int c = 0; c < columns.length; c++) {
                if (size == columns[c].length) {
                    columns[c] = Arrays.copyOf(columns[c], size + size / 2);
                }
                columns[c][size] = key(vrp, c, columns.length);
            }
            size++;
        }

        /** Sorts the rows and drops the repeats. The other methods then read that order. */
        Builder sort() {
            LongArrays.radixSort(columns, 0, size);
            int distinct = 0;
            for (int row = 0; row < size; row++) {
                if (distinct == 0 || compare(columns, row, columns, distinct - 1) != 0) {
                    copy(columns, row, columns, distinct++);
                }
            }
            size = distinct;
            return this;
        }

        int size() {
            return size;
        }

        int length(int row) {
            return (int) (columns[columns.length - 1][row] >> 40);
        }

        /** The 64 bits of a row's address that hold this bit. */
        long addressWord(int row, int bit) {
            return columns[bit / Long.SIZE][row] ^ SIGN;
        }

        /** A copy of some rows, which must be in order. */
        SortedVrps rows(int count, IntUnaryOperator rowAt) {
            long[][] chosen = new long[columns.length][count];
            for (int i = 0; i < count; i++) {
                copy(columns, rowAt.applyAsInt(i), chosen, i);
            }
            return new SortedVrps(family, chosen);
        }
    }

    int size() {
        return size;
    }

    Vrp get(int row) {
        return new Vrp(new Prefix(family, high(row), low(row), length(row)), maxLength(row), (int) rest[row]);
    }

    Family family() {
        return family;
    }

    /** These rows as if they had just been sorted, for reading only. */
    Builder asSorted() {
        return new Builder(family, columns, size());
    }

    /** Returns {@link #NONE} if it is not here. */
    int indexOf(Vrp vrp) {
        long wanted = key(vrp, columns.length - 1, columns.length);
        Prefix prefix = vrp.prefix();
        int row = lastUpTo(prefix, wanted);
        return row != NONE && rest[row] == wanted && high(row) == prefix.high() && low(row) == prefix.low()
                ? row
                : NONE;
    }

    /** The most specific row that covers the prefix; {@link #parent} leads to the others. */
    int firstCovering(Prefix prefix) {
        int row = lastUpTo(prefix, ((prefix.length() + 1L) << 40) - 1);
        return coveringFrom(row, prefix.high(), prefix.low(), prefix.length());
    }

    int parent(int row) {
        return parents[row];
    }

    /** {@link Vrp#matches} without the object. */
    boolean matches(int row, int routeLength, int origin) {
        return (int) rest[row] == origin && origin != 0 && routeLength <= maxLength(row);
    }

    /** Returns this object if the result has the same rows. */
    SortedVrps combine(SortedVrps other, SetOperation operation) {
        int count = merge(other, operation, null);
        if (other.size() == 0 || operation.leavesAsItIs(size(), count)) {
            return this;
        }
        long[][] result = new long[columns.length][count];
        merge(other, operation, result);
        return new SortedVrps(family, result);
    }

    private int merge(SortedVrps other, SetOperation operation, long @Nullable [][] into) {
        int count = 0;
        for (int here = 0, there = 0; here < size() || there < other.size(); ) {
            int order = here == size() ? 1 : there == other.size() ? -1 : compare(columns, here, other.columns, there);
            if (order < 0 || (order == 0 ? operation.keepsCommon : operation.keepsSecond)) {
                if (into != null) {
                    copy(order <= 0 ? columns : other.columns, order <= 0 ? here : there, into, count);
                }
                count++;
            }
            here += order <= 0 ? 1 : 0;
            there += order >= 0 ? 1 : 0;
        }
        return count;
    }

    private int lastUpTo(Prefix prefix, long restLimit) {
        int from = 0;
        int to = size();
        while (from < to) {
            int middle = (from + to) >>> 1;
            int order = Long.compare(highs[middle], prefix.high() ^ SIGN);
            if (order == 0) {
                order = Long.compareUnsigned(low(middle), prefix.low());
            }
            if (order < 0 || (order == 0 && rest[middle] <= restLimit)) {
                from = middle + 1;
            } else {
                to = middle;
            }
        }
        return from - 1;
    }

    private int coveringFrom(int start, long high, long low, int length) {
        int row = start;
        while (row != NONE
                && (length(row) > length
                        || (high & Prefix.mask(length(row))) != high(row)
                        || (low & Prefix.mask(length(row) - 64)) != low(row))) {
            row = parents[row];
        }
        return row;
    }

    private long high(int row) {
        return highs[row] ^ SIGN;
    }

    private long low(int row) {
        return family == Family.IPV4 ? 0 : columns[1][row] ^ SIGN;
    }

    private int length(int row) {
        return (int) (rest[row] >> 40);
    }

    private int maxLength(int row) {
        return (int) (rest[row] >> 32) & 0xff;
    }

    private static long key(Vrp vrp, int column, int columnCount) {
        if (column == columnCount - 1) {
            return (long) vrp.prefix().length() << 40
                    | (long) vrp.maxLength() << 32
                    | Integer.toUnsignedLong(vrp.asn());
        }
        return (column == 0 ? vrp.prefix().high() : vrp.prefix().low()) ^ SIGN;
    }

    private static int compare(long[][] a, int rowA, long[][] b, int rowB) {
        int order = 0;
        for (int c = 0; c < a.length && order == 0; c++) {
            order = Long.compare(a[c][rowA], b[c][rowB]);
        }
        return order;
    }

    private static void copy(long[][] from, int row, long[][] to, int toRow) {
        for (int c = 0; c < from.length; c++) {
            to[c][toRow] = from[c][row];
        }
    }
}
