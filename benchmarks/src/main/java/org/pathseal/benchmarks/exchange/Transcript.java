package org.pathseal.benchmarks.exchange;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every UPDATE that each member was sent, in order, so that the tables can be worked out once the clock has stopped and
 * take no processor time from the server. Each distinct message is stored once. A member's stream is a list of runs of
 * stored messages, and while it follows one, comparing the bytes is all the work.
 */
final class Transcript implements Receiver {
    private static final int CAPACITY = 512 << 20;
    private static final int MAX_RUNS = 8 << 20;
    private static final int UNSEEN = -1;

    private final Tables tables;
    private final ByteBuffer store = ByteBuffer.allocateDirect(CAPACITY);
    private final IntArrayList starts = IntArrayList.of(0);
    private final Long2IntOpenHashMap byHash = new Long2IntOpenHashMap(1 << 19);

    /** For each member, pairs of a first stored message and the one after the last. */
    private final List<IntArrayList> runs;

    private int runCount;
    private long messages;

    Transcript(Tables tables, int members) {
        this.tables = tables;
        this.runs = Stream.generate(IntArrayList::new).limit(members).toList();
        byHash.defaultReturnValue(UNSEEN);
    }

    long messages() {
        return messages;
    }

    @Override
    public int take(int member, ByteBuffer bytes, int at) {
        if (runCount >= MAX_RUNS || starts.topInt() > CAPACITY - (1 << 16)) {
            replay();
        }
        int first = find(bytes, at);
        int from = starts.getInt(first);
        int span = Math.min(bytes.limit() - at, starts.topInt() - from);
        int differs = bytes.slice(at, span).mismatch(store.slice(from, span));
        int found = Arrays.binarySearch(starts.elements(), first, starts.size(), from + (differs < 0 ? span : differs));
        int end = found >= 0 ? found : -found - 2;
        IntArrayList own = runs.get(member);
        if (!own.isEmpty() && own.topInt() == first) {
            own.popInt();
        } else {
            own.add(first);
            runCount++;
        }
        own.add(end);
        messages += end - first;
        return at + starts.getInt(end) - from;
    }

    private int find(ByteBuffer bytes, int at) {
        int length = Bgp.length(bytes, at);
        long hash = bytes.getLong(at + length - 8);
        for (int word = at + 16; word + 8 <= at + length; word += 8) {
            hash = Long.rotateLeft(hash * 0x9e3779b97f4a7c15L, 29) ^ bytes.getLong(word);
        }
        int known = byHash.get(hash);
        if (known != UNSEEN && bytes.slice(at, length).equals(store.slice(starts.getInt(known), length))) {
            return known;
        }
        store.put(starts.topInt(), bytes, at, length);
        starts.add(starts.topInt() + length);
        byHash.put(hash, starts.size() - 2);
        return starts.size() - 2;
    }

    /** Applies all that has come since the last call to the tables. */
    void replay() {
        IntStream.range(0, runs.size()).parallel().forEach(member -> {
            IntArrayList own = runs.get(member);
            for (int run = 0; run < own.size(); run += 2) {
                for (int message = own.getInt(run); message < own.getInt(run + 1); message++) {
                    tables.update(member, store, starts.getInt(message));
                }
            }
        });
        clear();
    }

    void clear() {
        runs.forEach(IntArrayList::clear);
        runCount = 0;
        starts.size(1);
        byHash.clear();
    }
}
