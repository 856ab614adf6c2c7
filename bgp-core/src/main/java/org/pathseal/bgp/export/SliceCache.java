package org.pathseal.bgp.export;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.pathseal.bgp.rib.Rib;

/**
 * The table as groups are sent it, kept in slices. Members that connect or catch up at different times then share the
 * work of deciding and encoding, as those in step do.
 */
final class SliceCache {
    private static final long MAX_OCTETS = 64 << 20;

    private record Key(Group group, int index) {}

    private final Rib rib;
    private final Map<Key, EncodedSlice> slices = new LinkedHashMap<>(16, 0.75f, true);
    private long octets;

    /** For each prefix in a slice, the time of its last change. Time goes on by one with each slice that is built. */
    private long[] changedAt = {};

    private long now;

    SliceCache(Rib rib) {
        this.rib = rib;
    }

    void changed(int prefixId) {
        if (prefixId < changedAt.length) {
            changedAt[prefixId] = now + 1;
        }
    }

    /** The slice with this number, built anew if a quarter of it has changed. The table's changes must have been flushed. */
    void send(Group group, Advertiser advertiser, int index, Member member, Backlog backlog) {
        int from = Math.max(1, index * Exporter.SLICE);
        int to = Math.min(rib.prefixIdLimit(), (index + 1) * Exporter.SLICE);
        if (changedAt.length < (index + 1) * Exporter.SLICE) {
            changedAt = Arrays.copyOf(changedAt, rib.prefixIdLimit() + Exporter.SLICE);
        }
        Key key = new Key(group, index);
        EncodedSlice slice = slices.get(key);
        if (slice == null || 4 * changesSince(slice.builtAt, from, to) > to - from) {
            octets -= slice == null ? 0 : slice.octets();
            slice = new EncodedSlice(rib, from, to, advertiser, ++now);

            slices.put(key, slice);
            octets += slice.octets();
            if (octets > MAX_OCTETS) {
                evict(unused -> octets > MAX_OCTETS * 7 / 8);
            }
        }
        slice.send(member, backlog, changedAt);
    }

    private int changesSince(long time, int from, int to) {
        int count = 0;
        for (int prefixId = from; prefixId < to; prefixId++) {
            count += changedAt[prefixId] > time ? 1 : 0;
        }
        return count;
    }

    void forget(Group group) {
        evict(key -> key.group().equals(group));
    }

    /** The least recently used come first. */
    private void evict(Predicate<Key> unwanted) {
        slices.entrySet().removeIf(entry -> {
            boolean goes = unwanted.test(entry.getKey());
            octets -= goes ? entry.getValue().octets() : 0;
            return goes;
        });
    }
}
