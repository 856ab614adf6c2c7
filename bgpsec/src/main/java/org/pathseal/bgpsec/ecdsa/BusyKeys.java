package org.pathseal.bgpsec.ecdsa;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.jspecify.annotations.Nullable;

/** Gives a key a table once it has been used enough to pay for one, and a larger one later, within a memory cap. */
final class BusyKeys {
    static final int SMALL_WIDTH = 4;
    static final int LARGE_WIDTH = 8;
    /** Building a small table costs about as much as this many verifications by the library. */
    static final int USES_FOR_SMALL = 3;

    static final int USES_FOR_LARGE = 256;
    /** A table that this many verifications have not needed may make room. Busier ones stay, so tables never thrash. */
    static final int IDLE_AFTER = 1 << 18;

    private static final int MAX_KEYS = 1 << 17;

    /** Counts may lose an update to a race, which only delays a table. */
    private static final class Usage {
        volatile @Nullable Multiples table;
        int uses;
        long lastUsed;
    }

    private final Map<PublicPoint, Usage> usages = new ConcurrentHashMap<>();
    private final AtomicLong clock = new AtomicLong();
    private final Field field;
    private final long maxOctets;
    private long octets;
    private long lastSweep;

    BusyKeys(Field field, long maxOctets) {
        this.field = field;
        this.maxOctets = maxOctets;
    }

    /** Counts a use. Returns null if the key has no table. */
    @Nullable
    Multiples tableFor(PublicPoint key) {
        Usage usage = usages.get(key);
        if (usage == null) {
            usage = remember(key);
        }
        usage.lastUsed = clock.incrementAndGet();
        Multiples table = usage.table;
        boolean largest = table != null && table.width == LARGE_WIDTH;
        if (!largest && ++usage.uses >= (table == null ? USES_FOR_SMALL : USES_FOR_LARGE)) {
            usage.uses = 0;
            grow(key, usage, table);
        }
        return usage.table;
    }

    synchronized long octets() {
        return octets;
    }

    private synchronized Usage remember(PublicPoint key) {
        if (usages.size() >= MAX_KEYS) {
            usages.values().removeIf(usage -> usage.table == null);
        }
        return usages.computeIfAbsent(key, unseen -> new Usage());
    }

    /** The table is built outside the lock, so that other threads go on verifying. */
    private void grow(PublicPoint key, Usage usage, @Nullable Multiples old) {
        int width = old == null ? SMALL_WIDTH : LARGE_WIDTH;
        long more = Multiples.octets(width) - (old == null ? 0 : Multiples.octets(old.width));
        ECPublicKeyParameters point = key.decoded();
        // A large table saves less than a first one does, so it may not take the last quarter.
        long limit = old == null ? maxOctets : maxOctets - maxOctets / 4;
        if (point == null || !hasRoom(more, limit)) {
            return;
        }
        Multiples table = new Multiples(point.getQ(), width, field);
        synchronized (this) {
            if (Objects.equals(usage.table, old) && usage.equals(usages.get(key)) && hasRoom(more, limit)) {
                usage.table = table;
                octets += more;
            }
        }
    }

    private synchronized boolean hasRoom(long more, long limit) {
        long now = clock.get();
        if (octets + more > limit && now - lastSweep > IDLE_AFTER / 4) {
            lastSweep = now;
            usages.values().removeIf(usage -> now - usage.lastUsed > IDLE_AFTER);
            octets = usages.values().stream()
                    .flatMap(usage -> Stream.ofNullable(usage.table))
                    .mapToLong(table -> Multiples.octets(table.width))
                    .sum();
        }
        return octets + more <= limit;
    }
}
