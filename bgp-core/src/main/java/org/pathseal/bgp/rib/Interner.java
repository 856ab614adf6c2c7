package org.pathseal.bgp.rib;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Keeps one copy of each value under an id above zero, for as long as it is referred to. */
final class Interner<T> {
    private final Object2IntOpenHashMap<T> ids = new Object2IntOpenHashMap<>();
    private final IntRows references = new IntRows(1);
    private final List<@Nullable T> values = new ArrayList<>();

    private final ToIntFunction<T> weigher;
    private long weight;

    Interner() {
        this(value -> 0);
    }

    Interner(ToIntFunction<T> weigher) {
        this.weigher = weigher;
    }

    int acquire(T value) {
        int id = ids.getInt(value);
        if (id == IntRows.NONE) {
            id = references.allocate();
            ids.put(value, id);
            weight += weigher.applyAsInt(value);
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
            weight -= weigher.applyAsInt(get(old));
            values.set(old, null);
            references.release(old);
        }
    }

    T get(int id) {
        return requireNonNull(values.get(id));
    }

    /** What all values weigh together. */
    long weight() {
        return weight;
    }

    /** The part of a value's weight that falls to one of those who refer to it. */
    double shareOfWeight(int id) {
        return (double) weigher.applyAsInt(get(id)) / references.get(id, 0);
    }

    int size() {
        return ids.size();
    }
}
