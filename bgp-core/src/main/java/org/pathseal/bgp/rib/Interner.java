package org.pathseal.bgp.rib;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps one copy of each value under an id above zero, for as long as it is referred to. */
final class Interner<T> {
    private final Object2IntOpenHashMap<T> ids = new Object2IntOpenHashMap<>();
    private final IntRows references = new IntRows(1);
    private final List<@Nullable T> values = new ArrayList<>();

    int acquire(T value) {
        int id = ids.getInt(value);
        if (id == IntRows.NONE) {
            id = references.allocate();
            ids.put(value, id);
            while (values.size() <= id) {
                values.add(null);
            }
            values.set(id, value);
        }
        references.add(id, 0, 1);
        return id;
    }

    /** Makes a column of a row refer to a value, or to nothing. Setting what it already has is cheap. */
    void store(IntRows rows, int row, int column, @Nullable T value) {
        int old = rows.get(row, column);
        if (old != IntRows.NONE && get(old).equals(value)) {
            return;
        }
        rows.set(row, column, value == null ? IntRows.NONE : acquire(value));
        if (old != IntRows.NONE && references.add(old, 0, -1) == 0) {
            ids.removeInt(get(old));
            values.set(old, null);
            references.release(old);
        }
    }

    T get(int id) {
        return requireNonNull(values.get(id));
    }

    int size() {
        return ids.size();
    }
}
