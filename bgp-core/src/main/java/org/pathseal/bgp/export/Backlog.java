package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import org.pathseal.bgp.rib.Rib;

/** What a lagging session has missed: a bit for each prefix, however often it changed, and what the session holds. */
final class Backlog {
    private static final int[] NO_LANES = {};
    private static final int[] BEST_LANE = {Offers.BEST};

    private final Rib rib;
    private final BitSet dirty = new BitSet();
    private final BitSet held = new BitSet();
    private final Int2ObjectOpenHashMap<int[]> heldPathIds = new Int2ObjectOpenHashMap<>();
    private int cursor;
    private int offeredSlice = -1;

    Backlog(Rib rib) {
        this.rib = rib;
    }

    boolean has(int prefixId) {
        return dirty.get(prefixId);
    }

    boolean isEmpty() {
        return dirty.isEmpty();
    }

    /** The prefixes of a range that the session has missed and holds nothing for, counted from the range's start. */
    BitSet lacked(int from, int to) {
        BitSet lacked = dirty.get(from, to);
        lacked.andNot(held.get(from, to));
        return lacked;
    }

    void removeLacked(int from, int to) {
        dirty.clear(from, to);
    }

    /** For a session that holds nothing. */
    void addAll() {
        dirty.set(1, rib.prefixIdLimit());
    }

    /** The slice that the sweep has come to, if it is new and the session lacks most of it; otherwise -1. */
    int lackedSlice() {
        int next = dirty.nextSetBit(cursor);
        if (next < 0 || next / Exporter.SLICE == offeredSlice) {
            return -1;
        }
        offeredSlice = next / Exporter.SLICE;
        int from = offeredSlice * Exporter.SLICE;
        int to = Math.min(rib.prefixIdLimit(), from + Exporter.SLICE);
        return 2 * lacked(from, to).cardinality() > to - from ? offeredSlice : -1;
    }

    /** True if the sweep's next prefix lies in a slice that {@link #lackedSlice} has not looked at. */
    boolean isAtNewSlice() {
        int next = dirty.nextSetBit(cursor);
        return next >= 0 && next / Exporter.SLICE != offeredSlice;
    }

    /** A prefix that the session does not hold needs no pin: whatever gets its id next is just as new to it. */
    void add(int prefixId, IntArrayList heldLanes) {
        dirty.set(prefixId);
        if (!heldLanes.isEmpty()) {
            held.set(prefixId);
            rib.pin(prefixId);
            if (heldLanes.getInt(0) != Offers.BEST) {
                heldPathIds.put(prefixId, heldLanes.toIntArray());
            }
        }
    }

    /** The next prefix of the sweep, or -1 at its end, after which a new sweep starts. */
    int next() {
        int prefixId = dirty.nextSetBit(cursor);
        cursor = prefixId + 1;
        offeredSlice = prefixId < 0 ? -1 : offeredSlice;
        return prefixId;
    }

    void restartSweep() {
        cursor = 0;
    }

    int[] heldLanes(int prefixId) {
        return held.get(prefixId) ? heldPathIds.getOrDefault(prefixId, BEST_LANE) : NO_LANES;
    }

    void remove(int prefixId) {
        dirty.clear(prefixId);
        if (held.get(prefixId)) {
            held.clear(prefixId);
            heldPathIds.remove(prefixId);
            rib.unpin(prefixId);
        }
    }

    void abandon() {
        held.stream().forEach(rib::unpin);
    }
}
