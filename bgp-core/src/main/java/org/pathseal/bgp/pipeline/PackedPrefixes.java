package org.pathseal.bgp.pipeline;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.AbstractList;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** A list of prefixes in primitive arrays, so that listing a full table does not take an object for each. */
final class PackedPrefixes extends AbstractList<Prefix> {
    private final Family family;
    private final LongArrayList highs = new LongArrayList();
    private final LongArrayList lows = new LongArrayList();
    private final IntArrayList lengths = new IntArrayList();
    private int[] order = {};

    PackedPrefixes(Family family) {
        this.family = family;
    }

    /** What is added shows only after {@link #sortDistinct}. */
    @Override
    public boolean add(Prefix prefix) {
        highs.add(prefix.high());
        lows.add(prefix.low());
        return lengths.add(prefix.length());
    }

    /** A prefix that leaves and returns during a scan is found twice. */
    void sortDistinct() {
        int[] all = IntStream.range(0, lengths.size()).toArray();
        IntArrays.quickSort(all, this::compare);
        order = IntStream.range(0, all.length)
                .filter(i -> i == 0 || compare(all[i - 1], all[i]) != 0)
                .map(i -> all[i])
                .toArray();
    }

    private int compare(int a, int b) {
        int result = Long.compareUnsigned(highs.getLong(a), highs.getLong(b));
        if (result == 0) {
            result = Long.compareUnsigned(lows.getLong(a), lows.getLong(b));
        }
        return result != 0 ? result : lengths.getInt(a) - lengths.getInt(b);
    }

    @Override
    public Prefix get(int index) {
        int at = order[index];
        return new Prefix(family, highs.getLong(at), lows.getLong(at), lengths.getInt(at));
    }

    @Override
    public int size() {
        return order.length;
    }
}
