package org.pathseal.aspa;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable set of ASPAs, one for each customer. */
public final class AspaTable {
    public static final AspaTable EMPTY = of(List.of());

    private final Int2ObjectOpenHashMap<Aspa> byCustomer = new Int2ObjectOpenHashMap<>();

    private AspaTable() {}

    /**
     * Several records for one customer count as their union. One that grows past the limit is left out whole, because
     * a part of it would make good paths invalid.
     */
    public static AspaTable of(Collection<Aspa> records) {
        AspaTable table = new AspaTable();
        records.forEach(aspa -> table.byCustomer.merge(aspa.customer(), aspa, Aspa::union));
        table.byCustomer.values().removeIf(aspa -> aspa.providers().size() > Aspa.MAX_PROVIDERS);
        return table;
    }

    public int size() {
        return byCustomer.size();
    }

    public @Nullable Aspa get(int customer) {
        return byCustomer.get(customer);
    }

    /** By customer. */
    public List<Aspa> list() {
        return byCustomer.values().stream()
                .sorted(Comparator.comparing(Aspa::customer, Integer::compareUnsigned))
                .toList();
    }

    public AspaTable union(AspaTable other) {
        if (size() == 0 || other.size() == 0) {
            return size() == 0 ? other : this;
        }
        return of(Stream.concat(byCustomer.values().stream(), other.byCustomer.values().stream())
                .toList());
    }

    /** The customers whose record differs between the two. */
    IntSet changedCustomers(AspaTable other) {
        IntSet customers = new IntOpenHashSet(byCustomer.keySet());
        customers.addAll(other.byCustomer.keySet());
        return IntOpenHashSet.toSet(
                customers.intStream().filter(customer -> !Objects.equals(get(customer), other.get(customer))));
    }
}
