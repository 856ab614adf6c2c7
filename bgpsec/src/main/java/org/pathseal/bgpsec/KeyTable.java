package org.pathseal.bgpsec;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An immutable set of router keys. */
public final class KeyTable {
    public static final KeyTable EMPTY = of(List.of());

    private final Set<RouterKey> keys;
    private final Map<RouterKey.Id, List<RouterKey>> byId;

    private final boolean partial;

    private KeyTable(Set<RouterKey> keys, boolean partial) {
        this.partial = partial;
        this.keys = keys;
        this.byId = keys.stream().collect(Collectors.groupingBy(RouterKey::id));
    }

    public static KeyTable of(Collection<RouterKey> keys) {
        return new KeyTable(new HashSet<>(keys), false);
    }

    /** The same keys, as all that is known while the RPKI's own data is missing. The lack of a key then proves nothing. */
    public KeyTable asPartial() {
        return new KeyTable(keys, true);
    }

    public boolean isPartial() {
        return partial;
    }

    public int size() {
        return keys.size();
    }

    public boolean contains(RouterKey key) {
        return keys.contains(key);
    }

    public List<RouterKey> list() {
        return keys.stream().sorted().toList();
    }

    /** Nearly always one key or none, but nothing stops two from sharing an SKI. */
    List<RouterKey> find(int asn, byte[] ski) {
        return byId.getOrDefault(RouterKey.Id.of(asn, ski), List.of());
    }

    public KeyTable union(KeyTable other) {
        if (size() == 0 || other.size() == 0) {
            return size() == 0 ? other : this;
        }
        return of(Stream.concat(keys.stream(), other.keys.stream()).toList());
    }

    public KeyTable minus(KeyTable other) {
        return of(keys.stream().filter(key -> !other.contains(key)).toList());
    }
}
