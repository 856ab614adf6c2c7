package org.pathseal.bgp.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.pathseal.bgp.rib.Rib;

/**
 * The table as groups are sent it, kept in slices. Members that connect or catch up at different times then share the
 * work of deciding and encoding, as those in step do.
 */
final class SliceCache {
    private static final long MAX_OCTETS =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 32);

    private record Key(Group group, int index) {}

    private final Rib rib;
    private final Map<Key, EncodedSlice> slices = new LinkedHashMap<>(16, 0.75f, true);
    private long octets;

    /** The same slices by their number, of whatever group. */
    private final List<List<EncodedSlice>> byIndex = new ArrayList<>();

    SliceCache(Rib rib) {
        this.rib = rib;
    }

    void changed(int prefixId) {
        if (prefixId / Exporter.SLICE < byIndex.size()) {
            for (EncodedSlice slice : byIndex.get(prefixId / Exporter.SLICE)) {
                slice.changed(prefixId);
            }
        }
    }

    /** The table's changes must have been flushed. */
    EncodedSlice slice(Group group, Advertiser advertiser, int index) {
        Key key = new Key(group, index);
        EncodedSlice known = slices.get(key);
        if (known != null && !known.isWorn()) {
            return known;
        }
        if (known != null) {
            release(key, known);
        }
        EncodedSlice slice = new EncodedSlice(
                rib,
                Math.max(1, index * Exporter.SLICE),
                Math.min(rib.prefixIdLimit(), (index + 1) * Exporter.SLICE),
                advertiser);
        while (byIndex.size() <= index) {
            byIndex.add(new ArrayList<>());
        }
        byIndex.get(index).add(slice);
        slices.put(key, slice);
        octets += slice.octets();
        if (octets > MAX_OCTETS) {
            evict(unused -> octets > MAX_OCTETS * 7 / 8);
        }
        return slice;
    }

    private void release(Key key, EncodedSlice slice) {
        octets -= slice.octets();
        byIndex.get(key.index()).remove(slice);
    }

    void forget(Group group) {
        evict(key -> key.group().equals(group));
    }

    /** The least recently used come first. */
    private void evict(Predicate<Key> unwanted) {
        slices.entrySet().removeIf(entry -> {
            boolean goes = unwanted.test(entry.getKey());
            if (goes) {
                release(entry.getKey(), entry.getValue());
            }
            return goes;
        });
    }
}
